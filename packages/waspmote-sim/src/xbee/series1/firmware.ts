import {
  ModemStatus,
  Series1Status,
  type Frame,
  type IoSample,
  type RemoteAtCommandFrame,
  type Role,
  type Transmit16Frame,
  type Transmit64Frame,
} from 'xbee-link';
import type { Transceiver } from '../../air/transceiver';
import { AtStatus, DeliveryStatus, FrameType } from '../../api-frame';
import { parseHex16 } from '../../hex';
import { NO_BYTES } from '../../mac/bytes';
import { BROADCAST } from '../../mac/frames';
import { Mac } from '../../mac/mac';
import type { PacketFaults } from '../../mac/packet-fault';
import { channelsIn } from '../../mac/survey';
import type { Random } from '../../time/random';
import type { PacketLog } from '../../trace/packet-log';
import { UNCONFIRMED } from '../../unconfirmed';
import { ok, type AtAction, type AtTables } from '../at-commands';
import { descriptionOf } from '../firmware';
import type { ModuleServices, NetworkFirmware } from '../network-firmware';
import { ScanTask } from '../scan-task';
import { encodeRemoteAt } from '../service-payloads';
import { addressOf64, addressOfEither, NO_ADDRESS_16, storedDestination } from './addressing';
import { associates, Association, isCoordinator } from './association';
import { Discovery } from './discovery';
import { isForHost, openRecord, withSender, type Send } from './messages';
import { hasDigiHeader, isEncrypting, Kind } from './packets';
import { Polling } from './polling';
import { Receiver } from './receiver';
import { encodeSamples, SampleBatch } from './samples';
import { activeScan, energyScan } from './scans';
import { SendQueue } from './send-queue';

/** The first check and two more. Digi 90001500, page 63. */
const CHANNEL_CHECKS = 3;
const SLEEP_MODES = [1, 2, 4, 5];
const FIRST_CYCLIC_MODE = 4;
const SO_NO_POLL_ON_WAKING = 0x01;
const A1_POLL_ON_PIN_WAKE = 0x08;
/** The PRO's amplifier leaves it channels 12 to 23. */
const CHANNEL_MASKS = { plain: 0xffff, pro: 0x1ffe };

export interface Series1Hardware {
  readonly transceiver: Transceiver;
  readonly faults: PacketFaults;
  readonly isPro: boolean;
  random(purpose: string): Random;
}

/** Digi's 802.15.4 firmware, directly on the MAC: one hop, and no joining unless A1 asks for it. */
export class Series1Firmware implements NetworkFirmware {
  readonly association: Association;
  readonly readings: AtTables['readings'];
  readonly actions: AtTables['actions'];
  private readonly mac: Mac;
  private readonly sendQueue: SendQueue;
  private readonly receiver: Receiver;
  private readonly discovery: Discovery;
  private readonly polling: Polling;
  private readonly scans: ScanTask;
  private readonly samples = new SampleBatch();

  constructor(
    private readonly module: ModuleServices,
    hardware: Series1Hardware,
    private readonly log: PacketLog,
  ) {
    const { at, clock, address64 } = module;
    const { send } = this;
    const mac = (this.mac = new Mac(clock, hardware.transceiver, address64, hardware.random('backoff')));
    const sendQueue = (this.sendQueue = new SendQueue(module, mac, hardware.faults, hardware.random('retries')));
    const discovery = (this.discovery = new Discovery(
      module,
      () => this.address16,
      send,
      hardware.random('discovery'),
    ));
    const association = (this.association = new Association(at, mac, hardware.random('association'), {
      cameOnline: (modemStatus) => this.cameOnline(modemStatus),
      wentOffline: (wasAssociated) => this.wentOffline(wasAssociated),
    }));
    const leave = (): void => {
      if (association.place?.coordinator) association.restart();
    };
    this.receiver = new Receiver(module, { sendQueue, discovery, log, send });
    this.polling = new Polling(
      mac,
      () => association.place?.coordinator?.address ?? storedDestination(at),
      () => module.after(0, leave),
    );
    this.scans = new ScanTask(module, true);

    const channels = channelsIn(hardware.isPro ? CHANNEL_MASKS.pro : CHANNEL_MASKS.plain);
    const whenOnline =
      (action: AtAction): AtAction =>
      (parameter, responder) =>
        association.place ? action(parameter, responder) : { status: AtStatus.Error };
    const setCount =
      (name: 'EA' | 'EC'): AtAction =>
      (value) => {
        sendQueue.counts[name] = parseInt(value.toString('hex'), 16);
        return ok();
      };
    // A value that the radio chose itself shows in place of the stored one.
    const chosen = (name: string, value: number | undefined): number | string =>
      at.read(name) === at.value(name) ? (value ?? at.read(name)) : at.read(name);
    this.readings = {
      AI: () => association.joinState,
      CH: () => chosen('CH', association.place?.channel),
      ID: () => chosen('ID', association.place?.panId),
      MY: () => chosen('MY', association.place?.address16),
      EA: () => sendQueue.counts.EA,
      EC: () => sendQueue.counts.EC,
    };
    this.actions = {
      ND: whenOnline((name, responder) => discovery.start('ND', name, responder)),
      DN: whenOnline((name, responder) => discovery.start('DN', name, responder)),
      AS: whenOnline((exponent, responder) => this.scans.run(activeScan(mac, at, exponent), responder)),
      ED: (exponent, responder) => this.scans.run(energyScan(mac, at, exponent, channels), responder),
      FP: whenOnline(() => ok(() => this.polling.poll())),
      DA: () => ok(leave),
      CH: (value) => {
        const channel = value.at(-1)!;
        if (!channels.includes(channel)) return { status: AtStatus.InvalidParameter };
        at.write('CH', channel);
        return ok();
      },
      EA: setCount('EA'),
      EC: setCount('EC'),
    };
  }

  /** A peer counts as a router, though it relays nothing. */
  get role(): Role {
    const { at } = this.module;
    if (isCoordinator(at)) return 'coordinator';
    return associates(at) || SLEEP_MODES.includes(at.number('SM')) ? 'end-device' : 'router';
  }

  get isOnline(): boolean {
    return this.association.place !== undefined;
  }

  get isBusy(): boolean {
    return this.sendQueue.isBusy || this.mac.isBusy || this.polling.isBusy || this.scans.isRunning;
  }

  get isFull(): boolean {
    return this.sendQueue.isBusy;
  }

  get packetBytes(): number {
    const { plain, encrypted } = descriptionOf(this.module.firmware).payloadBytes.unicast;
    return isEncrypting(this.module.at) ? encrypted : plain;
  }

  start(): void {
    this.configureMac();
    // A module that was running before the simulation began is started before it counts as powered.
    this.association.start(this.module.isPowered);
  }

  stop(): void {
    this.dropWork();
    this.association.stop();
  }

  followSettings(): void {
    this.association.followSettings();
    this.configureMac();
  }

  setAwake(isAwake: boolean): void {
    const { at } = this.module;
    this.mac.radio.listen(isAwake);
    if (!isAwake || !this.isOnline) return;
    const isCyclic = at.number('SM') >= FIRST_CYCLIC_MODE;
    const pollsOnWaking = isCyclic ? !(at.number('SO') & SO_NO_POLL_ON_WAKING) : at.number('A1') & A1_POLL_ON_PIN_WAKE;
    if (pollsOnWaking) this.polling.poll();
  }

  handle(frame: Frame): void {
    if (frame.type === FrameType.Transmit64 || frame.type === FrameType.Transmit16) this.transmit(frame);
    else if (frame.type === FrameType.RemoteAtCommand) this.requestRemoteAt(frame);
  }

  sendTransparent(data: Buffer): void {
    this.send({ dest: storedDestination(this.module.at), kind: Kind.Data, data });
  }

  sendSample(sample: IoSample): void {
    const { at } = this.module;
    const data = this.samples.add(sample, at.number('IT'), this.packetBytes);
    if (data) this.send({ dest: storedDestination(at), kind: Kind.Sample, data });
  }

  encodeSample(sample: IoSample): Buffer {
    return encodeSamples([sample]);
  }

  private get address16(): number {
    return this.association.place?.address16 ?? NO_ADDRESS_16;
  }

  private readonly send: Send = (message) => {
    const { module, association } = this;
    const tag = openRecord(this.log, message);
    const data = isForHost(message.kind) ? message.data : withSender(module.address64, this.address16, message.data);
    if (!this.isOnline || data.length > this.packetBytes) {
      const refusal = this.isOnline ? DeliveryStatus.PayloadTooLarge : DeliveryStatus.NotJoined;
      tag.lost(this.isOnline ? 'too-large' : 'not-joined');
      module.after(UNCONFIRMED.commandMs, () => message.done?.(refusal));
      return tag.finished(refusal);
    }
    const coordinator = association.place?.coordinator;
    const done = (status: number): void => {
      const isToCoordinator = message.dest === coordinator?.address || message.dest === coordinator?.address64;
      if (isToCoordinator && status <= Series1Status.NoAck) this.polling.noteAnswer(status === Series1Status.Success);
      message.done?.(status);
    };
    const { dest, kind, noAck, toEveryPan, isReply } = message;
    this.sendQueue.send({ dest, kind, data, noAck, toEveryPan, isReply, tag, done });
  };

  private transmit(frame: Transmit64Frame | Transmit16Frame): void {
    const { module } = this;
    const { frameId, options, data } = frame;
    const { NoAck = 0, ToEveryPan = 0 } = descriptionOf(module.firmware).transmitOptions;
    const dest = frame.type === FrameType.Transmit16 ? parseHex16(frame.dest16) : addressOf64(frame.dest64);
    const done = (status: number): void => {
      if (frameId !== 0) module.emit({ type: FrameType.Series1TransmitStatus, frameId, status });
    };
    this.send({
      dest,
      kind: Kind.Data,
      data,
      noAck: (options & NoAck) !== 0,
      toEveryPan: (options & ToEveryPan) !== 0,
      done,
    });
  }

  private requestRemoteAt(frame: RemoteAtCommandFrame): void {
    const { module } = this;
    const { frameId, dest64: source64, dest16: source16, command } = frame;
    const done = (status: number): void => {
      if (status === Series1Status.Success || frameId === 0) return;
      const failure = { status: AtStatus.TransmissionFailed, value: NO_BYTES };
      module.emit({ type: FrameType.RemoteAtResponse, frameId, source64, source16, command, ...failure });
    };
    if (!hasDigiHeader(module.at)) return void module.after(UNCONFIRMED.commandMs, () => done(Series1Status.NoAck));
    const data = encodeRemoteAt(frame, module.address64, this.address16);
    this.send({ dest: addressOfEither(source64, source16), kind: Kind.RemoteAt, data, done });
  }

  private configureMac(): void {
    const { mac } = this;
    const { at } = this.module;
    mac.accessRules = { firstExponent: at.number('RN'), checks: CHANNEL_CHECKS, busyDbm: -at.number('CA') };
    mac.sendsFromAddress64 = mac.address16 === BROADCAST || isEncrypting(at);
  }

  private cameOnline(modemStatus: number | undefined): void {
    const { module, mac, receiver, association } = this;
    this.configureMac();
    mac.listener = {
      receiveData: (frame, signal, tag) => receiver.receive(frame, signal, tag),
      receiveCommand: (command, { source }) => association.heardCommand(command, source),
      polled: () => false,
    };
    module.membershipChanged();
    if (modemStatus !== undefined)
      module.emit({ type: FrameType.ModemStatus, status: modemStatus }, UNCONFIRMED.commandMs);
  }

  private wentOffline(wasAssociated: boolean): void {
    const { module } = this;
    this.dropWork();
    module.membershipChanged();
    if (wasAssociated) module.emit({ type: FrameType.ModemStatus, status: ModemStatus.LeftNetwork });
    module.after(0, () => module.resumeInput());
  }

  private dropWork(): void {
    this.scans.stop();
    this.discovery.stop();
    this.samples.clear();
    this.sendQueue.stop();
    this.mac.stop();
  }
}
