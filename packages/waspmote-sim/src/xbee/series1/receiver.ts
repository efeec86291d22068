import { decodeSeries1Samples, type Frame } from 'xbee-link';
import type { Signal } from '../../air/transceiver';
import { encodeFrame, FrameType } from '../../api-frame';
import { hex16 } from '../../hex';
import { BROADCAST, type MacAddress, type MacFrame } from '../../mac/frames';
import { US_PER_SECOND } from '../../time/clock';
import type { PacketLog } from '../../trace/packet-log';
import type { Tag } from '../../trace/tag';
import { descriptionOf } from '../firmware';
import type { ModuleServices } from '../network-firmware';
import { carryOutRemoteAt } from '../remote-command';
import { decodeRemoteAt, decodeRemoteAtReply } from '../service-payloads';
import type { Discovery } from './discovery';
import { isForHost, splitSender, type Received, type Send } from './messages';
import { decodePacket, hasDigiHeader, Kind, type Packet } from './packets';
import type { SendQueue } from './send-queue';

/** Longer than six retries take. */
const DUPLICATE_WINDOW_US = 2 * US_PER_SECOND;
const REMEMBERED_SENDERS = 16;

interface Helpers {
  readonly sendQueue: Pick<SendQueue, 'acknowledge' | 'acknowledged' | 'heardFrom'>;
  readonly discovery: Pick<Discovery, 'answer' | 'takeReply'>;
  readonly log: PacketLog;
  readonly send: Send;
}

/** Acts on the data frames that the MAC has taken. */
export class Receiver {
  private readonly lastPackets = new Map<MacAddress, { packet: Packet; timeUs: number }>();

  constructor(
    private readonly module: ModuleServices,
    private readonly helpers: Helpers,
  ) {}

  receive(frame: MacFrame, { rssiDbm }: Signal, tag: Tag | undefined): void {
    const { module } = this;
    const { sendQueue, log } = this.helpers;
    const { source } = frame;
    const packet = source === undefined ? undefined : decodePacket(module.at, source, frame.payload);
    if (source === undefined || !packet) return tag?.lost('not-understood');
    const readingDbm = module.hear(rssiDbm);
    if (packet.kind === Kind.Ack) return sendQueue.acknowledged(packet.counter);
    module.noteActivity();
    sendQueue.heardFrom(source);
    if (packet.wantsAck) sendQueue.acknowledge(source, packet.counter);
    if (this.isRepeat(source, packet)) return;

    const service = isForHost(packet.kind) ? undefined : splitSender(packet.data);
    const hasRoom = service
      ? this.serve(packet.kind, { ...service, readingDbm })
      : this.showHost(frame, packet, readingDbm);
    if (hasRoom) log.delivered(tag, readingDbm);
    else tag?.lost('output-buffer-full');
  }

  /** The data is compared too, because radios that share a 16-bit address may also share a counter. */
  private isRepeat(source: MacAddress, packet: Packet): boolean {
    const { lastPackets, module } = this;
    if (!hasDigiHeader(module.at)) return false;
    const { nowUs } = module.clock;
    const last = lastPackets.get(source);
    lastPackets.delete(source);
    lastPackets.set(source, { packet, timeUs: nowUs });
    if (lastPackets.size > REMEMBERED_SENDERS) lastPackets.delete(lastPackets.keys().next().value!);
    return (
      last?.packet.counter === packet.counter &&
      last.packet.data.equals(packet.data) &&
      nowUs - last.timeUs < DUPLICATE_WINDOW_US
    );
  }

  /** False if the output buffer had no room, as for `serve`. */
  private showHost({ source, dest, destPan }: MacFrame, { kind, data }: Packet, readingDbm: number): boolean {
    const { module } = this;
    if (kind === Kind.Data && !module.apiMode) return module.output(data);
    const bits = descriptionOf(module.firmware).receiveOptions;
    const options = (dest === BROADCAST ? bits.Broadcast! : 0) | (destPan === BROADCAST ? bits.ToEveryPan! : 0);
    const rssi = -readingDbm;
    if (kind === Kind.Data) {
      return module.emit(
        typeof source === 'number'
          ? { type: FrameType.Receive16, source16: hex16(source), rssi, options, data }
          : { type: FrameType.Receive64, source64: source!, rssi, options, data },
      );
    }
    const samples = kind === Kind.Sample && module.at.number('IU') === 1 && decodeSeries1Samples(data);
    if (!samples) return true;
    const frame: Frame =
      typeof source === 'number'
        ? { type: FrameType.IoSample16, source16: hex16(source), rssi, options, ...samples }
        : { type: FrameType.IoSample64, source64: source!, rssi, options, ...samples };
    // A sample goes out as a frame even in transparent mode.
    return module.apiMode ? module.emit(frame) : module.output(encodeFrame(frame));
  }

  private serve(kind: number, message: Received): boolean {
    const { module } = this;
    const { discovery, send } = this.helpers;
    const { sender64, sender16, data } = message;
    if (kind === Kind.Discover) discovery.answer(message);
    if (kind === Kind.DiscoveryReply) discovery.takeReply(message);
    const request = kind === Kind.RemoteAt && decodeRemoteAt(data);
    if (request) {
      carryOutRemoteAt(module, request, (reply, done) =>
        send({ dest: sender64, kind: Kind.RemoteAtReply, data: reply, isReply: true, done }),
      );
    }
    const reply = kind === Kind.RemoteAtReply && decodeRemoteAtReply(data);
    return (
      !reply ||
      module.emit({ type: FrameType.RemoteAtResponse, source64: sender64, source16: hex16(sender16), ...reply })
    );
  }
}
