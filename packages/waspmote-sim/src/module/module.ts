import {
  Address,
  atSupported,
  bdToBaudRate,
  encodeFrame,
  FrameType,
  ModemStatus,
  SourceEvent,
  type ApiMode,
  type AtCommand,
  type Frame,
} from 'xbee-link';
import { reportedRssiDbm, type Radio } from '../air/radios';
import type { Station } from '../air/station';
import type { Delivery, Message, SketchPacket } from '../network/message';
import type { Network } from '../network/network';
import { NetworkNode, type Application } from '../network/node';
import { US_PER_MS, type Clock, type Timer } from '../time/clock';
import { Random } from '../time/random';
import { UNCONFIRMED } from '../unconfirmed';
import { AtStore, type AtValues } from './at-store';
import { ALL_AWAKE_64, ALL_ROUTERS_64, hexDigits, requestTo, serviceMessage } from './digi-profile';
import { Discovery } from './discovery';
import { stackSettingsOf, type Firmware } from './firmware';
import { receiveMessage } from './inbox';
import { IoLines } from './io-lines';
import { PowerMeter } from './power-meter';
import { SerialInterface } from './serial-interface';
import { Sleep } from './sleep';
import { Uart } from './uart';
import { deviceAnnouncement } from './zdo';

export interface ModuleSpecification {
  radio: Radio;
  firmware: Firmware;
  address64: string;
  saved: AtValues;
  inputs: Readonly<Record<string, number>>;
}

export interface ModuleObserver {
  /** It has joined or left a network. */
  membershipChanged(): void;
  inputOverflowed(): void;
}

const MANY_TO_ONE_OFF = 0xff;

/** One XBee: the firmware between a UART and a ZigBee stack. */
export class XBeeModule implements Application {
  readonly radio: Radio;
  readonly firmware: Firmware;
  readonly clock: Clock;
  readonly at: AtStore;
  readonly node: NetworkNode;
  readonly uart: Uart;
  readonly io: IoLines;
  readonly meter: PowerMeter;
  readonly sleep = new Sleep(this);
  readonly discovery = new Discovery(this);
  /** 0 in transparent mode. */
  apiMode: ApiMode | 0 = 0;
  /** DB. 0 until something is received. */
  lastRssiDbm = 0;
  /** What the sketch is sending now, so that its delivery can be counted. */
  sketchPacket: SketchPacket | undefined;
  isPowered = false;

  /** Undefined while it is off or starting up. */
  private serial: SerialInterface | undefined;
  private readonly timers = new Set<Timer>();
  private manyToOne: { period: number; timer?: Timer } = { period: MANY_TO_ONE_OFF };
  private isSettling = false;

  constructor(
    network: Network,
    station: Station,
    { radio, firmware, address64, saved, inputs }: ModuleSpecification,
    readonly observer: ModuleObserver,
  ) {
    this.radio = radio;
    this.firmware = firmware;
    this.clock = network.clock;
    this.at = new AtStore(firmware, saved);
    this.node = new NetworkNode(network, station, address64, stackSettingsOf(firmware, this.at), this);
    this.io = new IoLines(this, inputs);
    this.meter = new PowerMeter(this.clock, station);
    const receive = (bytes: Buffer, startedUs: number): void => {
      if (this.sleep.isAsleep) return;
      this.sleep.noteActivity();
      this.serial?.receive(bytes, startedUs);
    };
    const inputRoom = (): number => (this.sleep.isAsleep ? 0 : (this.serial?.room ?? Infinity));
    this.uart = new Uart(this.clock, { receive, inputRoom }, new Random(network.seed, station.name, 'serial noise'));
    this.configureHardware();
  }

  /** DH and DL. With DH at 0, a small DL is a 16-bit address. */
  get destination(): { dest64: string; dest16: string } {
    const [high, low] = [this.at.number('DH'), this.at.number('DL')];
    if (high === 0 && low > 0 && low < 0xfffc) return { dest64: Address.Unknown64, dest16: hexDigits(low, 4) };
    return { dest64: hexDigits(high, 8) + hexDigits(low, 8), dest16: Address.Unknown16 };
  }

  /** A router image that has been told to sleep has an end device's commands too. */
  supports(command: AtCommand): boolean {
    return (
      atSupported(command, this.firmware) || atSupported(command, { ...this.firmware, role: this.node.settings.role })
    );
  }

  /** Starts as a module that was running before the simulation began. False if it finds no place in a network. */
  settle(): boolean {
    if (!this.isPowered) this.switchOn();
    this.serial ??= new SerialInterface(this);
    this.isSettling = true;
    const hasPlace = this.node.membership.settle();
    this.isSettling = false;
    return hasPlace;
  }

  powerOn(modemStatus: number = ModemStatus.HardwareReset): void {
    if (this.isPowered) return;
    this.switchOn();
    this.after(UNCONFIRMED.bootMs, () => {
      this.serial = new SerialInterface(this);
      this.emit({ type: FrameType.ModemStatus, status: modemStatus });
      this.node.membership.start();
    });
  }

  powerOff(): void {
    if (!this.isPowered) return;
    const wasOnline = this.node.pan !== undefined;
    this.isPowered = false;
    this.serial?.stop();
    this.serial = undefined;
    for (const part of [this.sleep, this.io, this.discovery]) part.stop();
    this.node.powerDown();
    for (const timer of this.timers) timer.cancel();
    this.timers.clear();
    this.manyToOne = { period: MANY_TO_ONE_OFF };
    this.lastRssiDbm = 0;
    this.uart.clearOutput();
    this.uart.resumeInput();
    this.meter.enter('off');
    this.at.reload();
    this.node.settings = stackSettingsOf(this.firmware, this.at);
    this.configureHardware();
    if (wasOnline) this.observer.membershipChanged();
  }

  reset(modemStatus?: number): void {
    if (!this.isPowered) return;
    this.powerOff();
    this.powerOn(modemStatus);
  }

  resetAfter(delayMs: number): void {
    this.after(delayMs, () => this.reset(ModemStatus.WatchdogReset));
  }

  /** A timer that a reset cancels. */
  after(delayMs: number, action: () => void): Timer {
    const timer = this.clock.after(delayMs * US_PER_MS, () => {
      this.timers.delete(timer);
      action();
    });
    this.timers.add(timer);
    return timer;
  }

  applyChanges(): void {
    if (!this.at.apply()) return;
    this.configureHardware();
    this.serial?.followSettings();
    this.node.applySettings(stackSettingsOf(this.firmware, this.at));
    this.startBackgroundWork();
  }

  /** Writes a frame to the host, if there is one and it speaks API. False if the output buffer had no room. */
  emit(frame: Frame, delayMs = 0): boolean {
    if (!this.apiMode || this.uart.peers.size === 0) return true;
    return this.output(encodeFrame(frame, { apiMode: this.apiMode }), delayMs);
  }

  output(bytes: Buffer, delayMs = 0): boolean {
    return this.serial?.output(bytes, delayMs) ?? true;
  }

  broadcast(message: Message, dest64: string = Address.Broadcast64): void {
    this.node.outbox.send({ ...requestTo(dest64, message), radius: this.at.number('BH'), isHousekeeping: true });
  }

  sleepChanged(): void {
    const { isAsleep } = this.sleep;
    this.meter.enter(isAsleep ? 'asleep' : 'awake');
    this.node.setAwake(!isAsleep);
    if (isAsleep) return this.io.stop();
    this.io.start();
    this.uart.resumeInput();
  }

  receive(delivery: Delivery): boolean {
    return receiveMessage(this, delivery);
  }

  hear(rssiDbm: number): void {
    this.lastRssiDbm = this.reportedRssiDbm(rssiDbm);
  }

  reportedRssiDbm(rssiDbm: number): number {
    return reportedRssiDbm(this.radio, rssiDbm);
  }

  cameOnline(isJoin: boolean): void {
    const isCoordinator = this.node.settings.role === 'coordinator';
    this.startBackgroundWork();
    if (this.isSettling) return;
    this.observer.membershipChanged();
    this.emit({
      type: FrameType.ModemStatus,
      status: isCoordinator ? ModemStatus.CoordinatorStarted : ModemStatus.Joined,
    });
    if (isCoordinator) return;
    if (isJoin) this.broadcast(deviceAnnouncement(this.node), ALL_AWAKE_64);
    if (this.at.number('JN') === 1) this.discovery.identify(isJoin ? SourceEvent.Joined : SourceEvent.PowerUp);
  }

  wentOffline(): void {
    this.observer.membershipChanged();
    this.emit({ type: FrameType.ModemStatus, status: ModemStatus.LeftNetwork });
    this.after(0, () => this.sleep.followSettings());
  }

  outboxHasRoom(): void {
    this.serial?.resumeInput();
  }

  private switchOn(): void {
    this.isPowered = true;
    this.meter.enter('awake');
  }

  private configureHardware(): void {
    const { at, radio, node } = this;
    const { station } = node;
    const boost = at.number('PM');
    const txPowerDbm = radio.powerDbm[at.number('PL')]! + boost * radio.boost.powerDb;
    const sensitivityDbm = radio.sensitivityDbm - boost * radio.boost.sensitivityDb;
    const hasChanged = txPowerDbm !== station.txPowerDbm || sensitivityDbm !== station.sensitivityDbm;
    Object.assign(station, { txPowerDbm, sensitivityDbm, ratedPowerDbm: radio.powerDbm[4]! + radio.boost.powerDb });
    if (hasChanged && node.pan) node.network.linksChanged(node);
    this.uart.baudRate = bdToBaudRate(at.number('BD'));
    this.apiMode = this.firmware.image === 'transparent' ? 0 : (at.number('AP') as ApiMode | 0);
  }

  /** What a module does unasked while it is on a network. */
  private startBackgroundWork(): void {
    this.sleep.followSettings();
    if (!this.sleep.isAsleep) this.io.start();
    const period = this.node.pan && !this.node.isEndDevice ? this.at.number('AR') : MANY_TO_ONE_OFF;
    if (period === this.manyToOne.period) return;
    this.manyToOne.timer?.cancel();
    this.manyToOne = { period };
    const requestRoutes = (): void => {
      if (period > 0) this.manyToOne.timer = this.after(period * 10_000, requestRoutes);
      if (this.node.pan) this.broadcast(serviceMessage({ kind: 'many-to-one' }, Buffer.alloc(0)), ALL_ROUTERS_64);
    };
    if (period !== MANY_TO_ONE_OFF) this.manyToOne.timer = this.after(0, requestRoutes);
  }
}
