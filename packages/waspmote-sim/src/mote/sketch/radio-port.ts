import { type Endpoints, type Frame, FrameDecoder } from 'xbee-link';
import { Address, FrameType, encodeFrame } from '../../api-frame';
import { US_PER_MS } from '../../time/clock';
import type { Procedure } from '../../time/procedure';
import type { RadioSocket } from '../hardware';
import type { BoardPacket } from './board';
import type { Processor } from './processor';

const API_2 = { apiMode: 2 } as const;
const AT_FRAME_ID = 0x52;
/** The board's UART buffer. Each packet takes its data and its framing. */
const INBOX_BYTES = 512;
const FRAMING_BYTES = 16;
const EXPLICIT_FRAMING_BYTES = 22;

const sizeOf = ({ data, endpoints }: BoardPacket): number =>
  data.length + (endpoints ? EXPLICIT_FRAMING_BYTES : FRAMING_BYTES);

const RECEIVE_TYPES = [FrameType.Receive, FrameType.ExplicitReceive, FrameType.Receive64, FrameType.Receive16] as const;
const isReceived = (frame: Frame): frame is Extract<Frame, { type: (typeof RECEIVE_TYPES)[number] }> =>
  RECEIVE_TYPES.some((type) => type === frame.type);

export interface Transmission {
  frameId: number;
  dest64: string;
  options: number;
  data: Buffer;
  endpoints?: Endpoints;
}

/** The usual frames are written out field by field, since a spread costs V8 about a microsecond. */
function transmitFrame({ frameId, dest64, options, data, endpoints }: Transmission, isSeries1 = false): Frame {
  if (isSeries1) return { type: FrameType.Transmit64, frameId, dest64, options: 0, data };
  const frame = { type: FrameType.Transmit, frameId, dest64, dest16: Address.Unknown16, radius: 0, options, data };
  return endpoints ? { ...endpoints, ...frame, type: FrameType.ExplicitTransmit } : frame;
}

type Expected =
  | { kind: 'status'; frameId: number }
  | { kind: 'reply'; command: string; silenceUs: number; answered: boolean; value?: Buffer }
  | { kind: 'packet' };

/** One boot's end of the UART: API 2 frames out, and the reply that the sketch is waiting for in. */
export class RadioPort {
  private decoder = new FrameDecoder(API_2);
  private inbox: BoardPacket[] = [];
  private inboxBytes = 0;

  constructor(
    private readonly socket: Pick<RadioSocket, 'isSeries1' | 'write'>,
    private readonly processor: Processor,
  ) {}

  /** The delivery status, or undefined if none came in time. */
  transmit(transmission: Transmission, timeoutMs: number): Procedure<number | undefined> {
    const bytes = encodeFrame(transmitFrame(transmission, this.socket.isSeries1), API_2);
    return this.exchange<number>({ kind: 'status', frameId: transmission.frameId }, timeoutMs * US_PER_MS, bytes);
  }

  /** The library reads until the line falls silent, so even a prompt reply takes `silenceMs`, and a late one is missed. */
  *command(command: string, parameter: Buffer, silenceMs: number): Procedure<Buffer | undefined> {
    const bytes = encodeFrame({ type: FrameType.AtCommand, frameId: AT_FRAME_ID, command, parameter }, API_2);
    const reply: Expected = { kind: 'reply', command, silenceUs: silenceMs * US_PER_MS, answered: false };
    yield* this.exchange(reply, reply.silenceUs, bytes);
    return reply.value;
  }

  *nextPacket(timeoutMs: number): Procedure<BoardPacket | undefined> {
    yield* this.exchange({ kind: 'packet' }, this.inbox.length > 0 ? 0 : timeoutMs * US_PER_MS);
    const packet = this.inbox.shift();
    if (packet) this.inboxBytes -= sizeOf(packet);
    return packet;
  }

  onData(bytes: Buffer): void {
    const { processor } = this;
    const awaited = processor.awaited as Expected | undefined;
    if (awaited?.kind === 'reply' && !awaited.answered) processor.setTimeout(awaited.silenceUs);
    for (const frame of this.decoder.push(bytes)) {
      if ('fault' in frame) continue;
      if (frame.type === FrameType.TransmitStatus || frame.type === FrameType.Series1TransmitStatus) {
        const status = frame.type === FrameType.TransmitStatus ? frame.deliveryStatus : frame.status;
        if (awaited?.kind === 'status' && awaited.frameId === frame.frameId) processor.wake(status);
      } else if (frame.type === FrameType.AtResponse) {
        if (awaited?.kind !== 'reply' || awaited.answered || awaited.command !== frame.command) continue;
        awaited.answered = true;
        if (frame.status === 0) awaited.value = frame.value;
      } else if (isReceived(frame)) {
        const packet: BoardPacket = {
          source64: 'source64' in frame ? frame.source64 : Address.Unknown64,
          data: frame.data,
        };
        if (frame.type === FrameType.ExplicitReceive) {
          const { sourceEndpoint, destEndpoint, clusterId, profileId } = frame;
          packet.endpoints = { sourceEndpoint, destEndpoint, clusterId, profileId };
        }
        this.keep(packet);
        if (awaited?.kind === 'packet') processor.wake();
      }
    }
  }

  /** Forgets unread input, as closing the UART does. */
  close(): void {
    this.decoder = new FrameDecoder(API_2);
    this.inbox = [];
    this.inboxBytes = 0;
  }

  private keep(packet: BoardPacket): void {
    const size = sizeOf(packet);
    if (this.inboxBytes + size > INBOX_BYTES) return;
    this.inbox.push(packet);
    this.inboxBytes += size;
  }

  private exchange<Value>(awaited: Expected, timeoutUs: number, request?: Buffer): Procedure<Value | undefined> {
    if (request && !this.processor.halted) this.socket.write(request);
    return this.processor.wait<Value>(timeoutUs, awaited);
  }
}
