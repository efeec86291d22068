import { bdToBaudRate, ModemStatus, type ApiMode, type Frame } from 'xbee-link';
import type { Power } from '../air/links';
import { reportedRssiDbm, type Radio } from '../air/radios';
import { AtStatus, encodeFrame, FrameType } from '../api-frame';
import { US_PER_MS, type Clock, type Timer } from '../time/clock';
import type { Random } from '../time/random';
import { TimerGroup } from '../time/timer-group';
import { UNCONFIRMED } from '../unconfirmed';
import { AtInterpreter, ok, type AtResponder, type AtTables } from './at-commands';
import { AtStore, type AtValues } from './at-store';
import { firmwareVersion, type Firmware } from './firmware';
import { IoLines, supplyReading } from './io-lines';
import type { ModuleServices, NetworkFirmware } from './network-firmware';
import { PowerMeter, type AirTime } from './power-meter';
import type { SerialContext } from './serial/context';
import { SerialInterface } from './serial/serial-interface';
import { Sleep } from './sleep';
import { Uart } from './uart';

const RESET_DELAY_MS = 2000;
const ROOM_TEMPERATURE_C = 25;

export interface ModuleSpecification {
  radio: Radio;
  firmware: Firmware;
  address64: string;
  saved: AtValues;
  inputs: Readonly<Record<string, number>>;
}

/** What the simulation provides for a module, and learns from it. */
export interface ModuleSurroundings {
  readonly clock: Clock;
  readonly airTime: AirTime;
  random(purpose: string): Random;
  setPower(power: Power): void;
  /** It has joined or left a network. */
  membershipChanged(): void;
  inputOverflowed(): void;
}

/** One XBee: its power, its UART and pins, its settings and its sleep, around the firmware that talks to the air. */
export class XBeeModule<Network extends NetworkFirmware = NetworkFirmware> implements ModuleServices, SerialContext {
  readonly radio: Radio;
  readonly firmware: Firmware;
  readonly address64: string;
  readonly clock: Clock;
  readonly at: AtStore;
  readonly network: Network;
  readonly uart: Uart;
  readonly io: IoLines;
  readonly meter: PowerMeter;
  readonly sleep: Sleep;
  apiMode: ApiMode | 0 = 0;
  isPowered = false;

  /** DB. It is 0 until something is received. */
  private lastRssiDbm = 0;
  /** Undefined while it is off or starting up. */
  private serial: SerialInterface | undefined;
  private readonly interpreter: AtInterpreter;
  private readonly timers: TimerGroup;

  constructor(
    { radio, firmware, address64, saved, inputs }: ModuleSpecification,
    private readonly surroundings: ModuleSurroundings,
    createNetwork: (module: ModuleServices) => Network,
  ) {
    const { clock } = surroundings;
    this.radio = radio;
    this.firmware = firmware;
    this.address64 = address64;
    this.clock = clock;
    this.timers = new TimerGroup(clock);
    const at = (this.at = new AtStore(firmware, saved));
    const network = (this.network = createNetwork(this));
    const own = this.atTables();
    const tables = {
      readings: { ...own.readings, ...network.readings },
      actions: { ...own.actions, ...network.actions },
    };
    this.interpreter = new AtInterpreter(firmware, at, tables, () => network.role);
    this.io = new IoLines({ clock, at, firmware, random: surroundings.random('sampling') }, inputs, (sample) => {
      if (network.isOnline && !this.sleep.isAsleep) network.sendSample(sample);
    });
    this.meter = new PowerMeter(clock, surroundings.airTime);
    const receive = (bytes: Buffer, startedUs: number): void => {
      if (this.sleep.isAsleep) return;
      this.sleep.noteActivity();
      this.serial?.receive(bytes, startedUs);
    };
    const inputRoom = (): number => (this.sleep.isAsleep ? 0 : (this.serial?.room ?? Infinity));
    this.uart = new Uart(clock, { receive, inputRoom }, surroundings.random('serial noise'));
    this.sleep = new Sleep(
      { clock, at, firmware, network, uart: this.uart, random: surroundings.random('sleep') },
      () => this.sleepChanged(),
    );
    this.configureHardware();
  }

  /** Starts as a module that was running before the simulation began. Its network firmware is started separately. */
  wakeRunning(): void {
    this.switchOn();
    this.serial = new SerialInterface(this);
    this.startBackgroundWork();
  }

  powerOn(modemStatus: number = ModemStatus.HardwareReset): void {
    if (this.isPowered) return;
    this.switchOn();
    this.after(UNCONFIRMED.bootMs, () => {
      this.serial = new SerialInterface(this);
      this.emit({ type: FrameType.ModemStatus, status: modemStatus });
      this.network.start();
    });
  }

  powerOff(): void {
    if (!this.isPowered) return;
    const wasOnline = this.network.isOnline;
    this.isPowered = false;
    this.serial?.stop();
    this.serial = undefined;
    this.sleep.stop();
    this.io.stop();
    this.at.reload();
    this.network.stop();
    this.timers.cancelAll();
    this.lastRssiDbm = 0;
    this.uart.clearOutput();
    this.uart.resumeInput();
    this.meter.enter('off');
    this.configureHardware();
    if (wasOnline) this.surroundings.membershipChanged();
  }

  after(delayMs: number, action: () => void): Timer {
    return this.timers.after(delayMs * US_PER_MS, action);
  }

  runAtCommand(name: string, parameter: Buffer, responder: AtResponder): void {
    this.interpreter.run(name, parameter, responder);
  }

  applyChanges(): void {
    if (!this.at.apply()) return;
    this.configureHardware();
    this.serial?.followSettings();
    this.network.followSettings();
    this.startBackgroundWork();
  }

  emit(frame: Frame, delayMs = 0): boolean {
    if (!this.apiMode || this.uart.peers.size === 0) return true;
    return this.output(encodeFrame(frame, { apiMode: this.apiMode }), delayMs);
  }

  output(bytes: Buffer, delayMs = 0): boolean {
    return this.serial?.output(bytes, delayMs) ?? true;
  }

  hear(rssiDbm: number): number {
    return (this.lastRssiDbm = reportedRssiDbm(this.radio, rssiDbm));
  }

  noteActivity(): void {
    this.sleep.noteActivity();
  }

  stayAwake(ms: number): void {
    this.sleep.stayAwake(ms);
  }

  membershipChanged(): void {
    this.surroundings.membershipChanged();
    this.after(0, () => this.startBackgroundWork());
  }

  resumeInput(): void {
    this.serial?.resumeInput();
  }

  inputOverflowed(): void {
    this.surroundings.inputOverflowed();
  }

  private switchOn(): void {
    this.isPowered = true;
    this.meter.enter('awake');
  }

  private sleepChanged(): void {
    const { isAsleep } = this.sleep;
    this.meter.enter(isAsleep ? 'asleep' : 'awake');
    this.network.setAwake(!isAsleep);
    if (isAsleep) return this.io.stop();
    this.io.start();
    this.uart.resumeInput();
  }

  private configureHardware(): void {
    const { at, radio } = this;
    const boost = at.number('PM');
    this.surroundings.setPower({
      txPowerDbm: radio.powerDbm[at.number('PL')]! + boost * radio.boost.powerDb,
      ratedPowerDbm: radio.powerDbm[4]! + radio.boost.powerDb,
      sensitivityDbm: radio.sensitivityDbm - boost * radio.boost.sensitivityDb,
    });
    this.uart.baudRate = bdToBaudRate(at.number('BD'));
    const mode = this.firmware.image === 'transparent' ? 0 : at.number('AP');
    // MicroPython, which is AP=4, takes no frames either.
    this.apiMode = mode === 1 || mode === 2 ? mode : 0;
  }

  /** What a module does unasked. */
  private startBackgroundWork(): void {
    this.sleep.followSettings();
    if (!this.sleep.isAsleep) this.io.start();
  }

  private atTables(): AtTables {
    const { at, radio } = this;
    const readings = {
      SH: () => this.address64.slice(0, 8),
      SL: () => this.address64.slice(8),
      PP: () => radio.powerDbm[4]! + at.number('PM') * radio.boost.powerDb,
      DB: () => this.lastRssiDbm,
      '%V': () => supplyReading(this.firmware),
      TP: () => ROOM_TEMPERATURE_C,
      VR: () => firmwareVersion(this.firmware),
      HV: () => radio.hardwareVersion,
    };
    const restart = (): void => {
      this.powerOff();
      this.powerOn(ModemStatus.WatchdogReset);
    };
    const actions: AtTables['actions'] = {
      AC: () => ok(() => this.applyChanges()),
      CN: () => ok(() => this.applyChanges()),
      FR: () => ok(() => this.after(RESET_DELAY_MS, restart)),
      SI: () => ok(() => this.sleep.sleepSoon()),
      WR: () => {
        at.save();
        return { ...ok(), delayMs: UNCONFIRMED.flashWriteMs };
      },
      RE: () => {
        at.restoreFactoryValues();
        return ok();
      },
      DB: (parameter) => {
        this.lastRssiDbm = -parameter.at(-1)!;
        return ok();
      },
      IS: () => {
        const sample = this.io.sample();
        return sample ? { status: AtStatus.Ok, value: this.network.encodeSample(sample) } : { status: AtStatus.Error };
      },
    };
    return { readings, actions };
  }
}
