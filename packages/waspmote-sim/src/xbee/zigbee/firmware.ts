import {
  encodeIoSample,
  familyOf,
  ModemStatus,
  SourceEvent,
  type CreateSourceRouteFrame,
  type ExplicitTransmitFrame,
  type Frame,
  type IoSample,
  type Role,
  type TransmitFrame,
} from 'xbee-link';
import { DeliveryStatus, FrameType, ReceiveOption } from '../../api-frame';
import { hex16, parseHex16 } from '../../hex';
import { NO_BYTES } from '../../mac/bytes';
import type { PacketLog } from '../../trace/packet-log';
import { UNCONFIRMED } from '../../unconfirmed';
import type { Application } from '../../zigbee/application';
import type { Delivery, Message, Recipient, SendReport } from '../../zigbee/aps/messages';
import { payloadLimitBytes } from '../../zigbee/aps/payload-size';
import { isBroadcast, NwkAddress } from '../../zigbee/nwk/addresses';
import { ZigbeeStack, type StackHardware } from '../../zigbee/stack';
import { ZDO_ENDPOINT, ZdoCluster } from '../../zigbee/zdo/messages';
import { ok, type AtTables } from '../at-commands';
import type { ModuleServices, NetworkFirmware } from '../network-firmware';
import { ScanTask } from '../scan-task';
import { Commissioning } from './commissioning';
import { Cluster, dataMessage, DIGI_PROFILE, XBEE_DEVICE } from './digi-profile';
import { Discovery } from './discovery';
import { isGroupCommand } from './group-commands';
import { openRecord, type Send } from './outgoing';
import { multicastOption, receiveMessage, type MessageHandlers } from './receiver';
import { recipientOf, sourceOf, storedRecipient } from './recipients';
import { RemoteAt } from './remote-at';
import { activeScan, energyScan } from './scans';
import { stackSettingsOf } from './settings';

const NO_EXTENDED_PAN_ID = '0000000000000000';

/** Digi's ZigBee firmware: API frames, AT commands and Digi's own services, on a ZigBee stack. */
export class ZigbeeFirmware implements NetworkFirmware {
  readonly stack: ZigbeeStack;
  readonly readings: AtTables['readings'];
  readonly actions: AtTables['actions'];
  private readonly discovery: Discovery;
  private readonly remoteAt: RemoteAt;
  private readonly handlers: MessageHandlers;
  private readonly scans: ScanTask;
  /** Each write of AR sends a request, even with the value that it had. That is how a host repeats AR=0. */
  private wasArWritten = false;

  constructor(
    private readonly module: ModuleServices,
    hardware: StackHardware,
    private readonly log: PacketLog,
  ) {
    const stack = (this.stack = new ZigbeeStack(
      hardware,
      stackSettingsOf(module.firmware, module.at),
      this.application(),
    ));
    const { send } = this;
    const discovery = (this.discovery = new Discovery(module, stack, send, hardware.random('discovery')));
    const remoteAt = (this.remoteAt = new RemoteAt(module, send));
    const commissioning = new Commissioning(module, stack, send, discovery);
    this.handlers = { module, remoteAt, discovery, commissioning, groups: stack.groups, send };
    this.scans = new ScanTask(module, false);
    this.readings = {
      MY: () => this.address16,
      MP: () => stack.network?.parent?.address16 ?? NwkAddress.Unknown,
      NC: () => stack.nwk?.children.freeSlots ?? stack.settings.childSlots,
      NP: () =>
        module.apiMode
          ? UNCONFIRMED.apiPayloadLimit
          : payloadLimitBytes({ hasNetworkSecurity: stack.settings.secured }),
      CH: () => stack.network?.channel ?? 0,
      OP: () => stack.network?.extendedPanId ?? NO_EXTENDED_PAN_ID,
      OI: () => stack.network?.panId ?? 0xffff,
      AI: () => stack.membership.joinState,
    };
    this.actions = {
      ND: (name, responder) => discovery.start('ND', name, responder),
      DN: (name, responder) => discovery.start('DN', name, responder),
      NR: (scope) => ok(() => commissioning.resetNetwork(scope.at(-1) === 1)),
      CB: (presses) => commissioning.press(presses.at(-1)),
      AS: (_, responder) => this.scans.run(activeScan(stack), responder),
      ED: (durationMs, responder) => this.scans.run(energyScan(stack, durationMs.at(-1)), responder),
      AR: (period) => {
        module.at.write('AR', period.at(-1)!);
        this.wasArWritten = true;
        return ok();
      },
      DA: () => ok(() => stack.membership.leave()),
    };
  }

  get role(): Role {
    return this.stack.settings.role;
  }

  get isOnline(): boolean {
    return this.stack.network !== undefined;
  }

  get isBusy(): boolean {
    return this.stack.isBusy || this.scans.isRunning;
  }

  get isFull(): boolean {
    return this.stack.isFull;
  }

  get packetBytes(): number {
    const { dest16 } = storedRecipient(this.module.at);
    return payloadLimitBytes({ hasNetworkSecurity: this.stack.settings.secured, isBroadcast: isBroadcast(dest16) });
  }

  start(): void {
    this.stack.membership.start();
  }

  stop(): void {
    this.wasArWritten = false;
    this.scans.stop();
    this.discovery.stop();
    this.remoteAt.stop();
    this.stack.powerDown(stackSettingsOf(this.module.firmware, this.module.at));
  }

  followSettings(): void {
    this.stack.applySettings(stackSettingsOf(this.module.firmware, this.module.at));
    if (this.wasArWritten) this.stack.requestRoutes();
    this.wasArWritten = false;
  }

  setAwake(isAwake: boolean): void {
    this.stack.setAwake(isAwake);
  }

  handle(frame: Frame): void {
    if (frame.type === FrameType.Transmit || frame.type === FrameType.ExplicitTransmit) this.transmit(frame);
    else if (frame.type === FrameType.RemoteAtCommand) this.remoteAt.request(frame, this.address16);
    else if (frame.type === FrameType.CreateSourceRoute) this.loadSourceRoute(frame);
  }

  sendTransparent(data: Buffer): void {
    const { at } = this.module;
    const endpoints = { sourceEndpoint: at.number('SE'), destEndpoint: at.number('DE') };
    const message = { ...endpoints, clusterId: at.number('CI'), profileId: DIGI_PROFILE, data };
    const request = { to: storedRecipient(at), message, radius: at.number('BH') };
    this.stack.send(request, openRecord(this.log, request, true));
  }

  sendSample(sample: IoSample): void {
    const { at } = this.module;
    this.send({
      to: storedRecipient(at),
      message: dataMessage(Cluster.IoSample, encodeIoSample(sample)),
      radius: at.number('BH'),
    });
  }

  encodeSample(sample: IoSample): Buffer {
    return encodeIoSample(sample);
  }

  private get address16(): number {
    return this.stack.network?.address16 ?? NwkAddress.Unknown;
  }

  private readonly send: Send = (request, onReport) =>
    this.stack.send(request, openRecord(this.log, request), onReport);

  private transmit(frame: TransmitFrame | ExplicitTransmitFrame): void {
    const { module } = this;
    const { frameId, dest64, dest16, options, radius } = frame;
    const message: Message = frame.type === FrameType.Transmit ? dataMessage(Cluster.Data, frame.data) : frame;
    const isToGroup = options !== 0 && (options & multicastOption(module.firmware)) !== 0;
    const to = isToGroup ? { dest16: NwkAddress.Awake, group: parseHex16(dest16) } : recipientOf(dest64, dest16);
    const isManagement =
      message.destEndpoint === ZDO_ENDPOINT || (isGroupCommand(message) && multicastOption(module.firmware) !== 0);
    const request = { to, message, options, radius, isManagement };
    // A refusal is made at once, and takes as long as a local command does.
    let delayMs: number = UNCONFIRMED.commandMs;
    this.stack.send(request, openRecord(this.log, request, true), (outcome) => {
      if (frameId === 0) return;
      const report = this.asReported(outcome, to);
      const { retries, deliveryStatus, discoveryStatus } = report;
      const dest16 = hex16(report.dest16);
      module.emit(
        { type: FrameType.TransmitStatus, frameId, dest16, retries, deliveryStatus, discoveryStatus },
        delayMs,
      );
    });
    delayMs = 0;
  }

  /** Given both addresses of a silent node, an XBee 3 says that it found no such address, as in published logs. */
  private asReported(report: SendReport, to: Recipient): SendReport {
    const namesBoth = to.dest64 !== undefined && to.dest16 !== NwkAddress.Unknown;
    const isSilent = report.deliveryStatus === DeliveryStatus.NoNetworkAck;
    const isXBee3 = this.module.firmware.family === 'zigbee-xbee3';
    return isXBee3 && namesBoth && isSilent
      ? { ...report, retries: 0, deliveryStatus: DeliveryStatus.AddressNotFound }
      : report;
  }

  /** Only a collector can use source routes. ZB manual, pages 60 and 62. */
  private loadSourceRoute({ dest64, dest16, hops }: CreateSourceRouteFrame): void {
    const { nwk, settings } = this.stack;
    if (settings.manyToOnePeriodS === null || hops.length > familyOf(this.module.firmware)!.sourceRouteRelays) return;
    nwk?.sourceRoutes.load(parseHex16(dest16), dest64, hops.map(parseHex16));
  }

  /** Sets DB, and gives what it shows. */
  private hear({ rssiDbm }: Pick<Delivery, 'rssiDbm'>): number | null {
    this.module.noteActivity();
    return rssiDbm === null ? null : this.module.hear(rssiDbm);
  }

  private application(): Application {
    const { module, log } = this;
    const showStatus = (status: number): void => void module.emit({ type: FrameType.ModemStatus, status });
    return {
      device: XBEE_DEVICE,
      tagFor: (request) =>
        request === 'many-to-one' ? log.open(request, NO_BYTES, undefined) : openRecord(log, request),
      receive: (delivery) => {
        const readingDbm = this.hear(delivery);
        if (receiveMessage(this.handlers, delivery)) log.delivered(delivery.tag, readingDbm);
        else delivery.tag?.lost('output-buffer-full');
      },
      answered: (delivery) => {
        // The stack's search for an address is not a packet for the application, so it leaves DB alone.
        const { clusterId } = delivery.message;
        const isAboutAddresses = clusterId === ZdoCluster.NetworkAddress || clusterId === ZdoCluster.IeeeAddress;
        log.delivered(delivery.tag, isAboutAddresses ? null : this.hear(delivery));
      },
      hear: (rssiDbm) => module.hear(rssiDbm),
      routeRecord: (from, relays) => {
        const { source64, source16 } = sourceOf(from);
        module.emit({
          type: FrameType.RouteRecord,
          source64,
          source16,
          options: ReceiveOption.Acknowledged,
          hops: relays.map(hex16),
        });
      },
      manyToOneRequest: (from, rssiDbm, tag) => {
        const readingDbm = this.hear({ rssiDbm });
        if (module.emit({ type: FrameType.ManyToOneRequest, ...sourceOf(from), reserved: 0 }))
          log.delivered(tag, readingDbm);
      },
      keySwitched: () => showStatus(ModemStatus.NetworkKeyUpdated),
      cameOnline: (isJoin) => {
        module.membershipChanged();
        showStatus(this.role === 'coordinator' ? ModemStatus.CoordinatorStarted : ModemStatus.Joined);
        if (this.role === 'coordinator' || module.at.number('JN') !== 1) return;
        this.discovery.identify(isJoin ? SourceEvent.Joined : SourceEvent.PowerUp);
      },
      wentOffline: () => {
        this.scans.stop();
        module.membershipChanged();
        showStatus(ModemStatus.LeftNetwork);
      },
      sendQueueHasRoom: () => module.resumeInput(),
    };
  }
}
