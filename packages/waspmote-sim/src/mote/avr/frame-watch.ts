import { type Frame, FrameDecoder, FrameType } from 'xbee-link';
import { START_DELIMITER } from '../../api-frame';
import { type Clock, US_PER_MS } from '../../time/clock';

export interface FrameWatchOptions {
  apiMode(): number;
  /** Whether the firmware is taken to retry as Libelium's library does. */
  retries: boolean;
  /** How many bytes it may write before any frame. A port that also prints has no limit, as a frame may yet come. */
  mostPlainBytes: number;
  /** A new packet is about to reach the radio. */
  onPacket(): void;
  onWrongMode(problem: string): void;
}

// The frame types that ask an 802.15.4 radio to send, to a 64-bit and to a 16-bit address.
const TRANSMIT_64 = 0x00;
const TRANSMIT_16 = 0x01;

const TRANSMIT_TYPES = new Set<number>([FrameType.Transmit, FrameType.ExplicitTransmit, TRANSMIT_64, TRANSMIT_16]);

// Libelium's library tries again within half a second of a failure, or after waiting up to 5 s for a status.
const RETRY_AFTER_FAILURE_US = 650 * US_PER_MS;
const RETRY_AFTER_SILENCE_US = 5650 * US_PER_MS;

const MOST_RETRIES = 10;

const decoders = (): Record<1 | 2, FrameDecoder> => ({
  1: new FrameDecoder({ apiMode: 1 }),
  2: new FrameDecoder({ apiMode: 2 }),
});
const frameFrom = (decoder: FrameDecoder, byte: number): Frame | undefined =>
  decoder.push(Buffer.of(byte)).find((item): item is Frame => !('fault' in item));

function transmitStatusOf(frame: Frame): number | undefined {
  if (frame.type === FrameType.TransmitStatus) return frame.deliveryStatus;
  return frame.type === FrameType.Series1TransmitStatus ? frame.status : undefined;
}

/** The words that say how a frame differs from what the radio expects. A transparent radio expects no frame at all. */
function escapingOf(radioMode: number, frameMode: 1 | 2): string {
  if (radioMode === 1) return 'with escapes ';
  return frameMode === 1 ? 'without escapes ' : '';
}

/** Listens to a mote's serial line, to count its packets and to notice when firmware and radio disagree on `AP`. */
export class FrameWatch {
  private readonly outgoing = decoders();
  private readonly incoming = decoders();
  /** How many bytes the firmware wrote before its first start delimiter. */
  private plainBytes = 0;
  private hasSeenDelimiter = false;
  private hasSeenFrame = false;
  private lastRequest: { frame: string; retries: number; retryUntilUs: number } | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly options: FrameWatchOptions,
  ) {}

  /** Says so while the firmware has written only text, and too little of it for `onWrongMode`. */
  onlyTextSoFar(): string | undefined {
    const { plainBytes, options } = this;
    const mode = options.apiMode();
    if (mode === 0 || this.hasSeenFrame || plainBytes === 0 || plainBytes >= options.mostPlainBytes) return undefined;
    return `has written text but no API frame, so its radio, with AP=${mode}, has sent nothing. If the text is meant for the radio, set "AP: 0" in the node's settings`;
  }

  toRadio(byte: number): void {
    const { options, outgoing } = this;
    const mode = options.apiMode();
    if (byte === START_DELIMITER) this.hasSeenDelimiter = true;
    const frames = { 1: frameFrom(outgoing[1], byte), 2: frameFrom(outgoing[2], byte) };
    const understood = mode === 1 || mode === 2 ? frames[mode] : undefined;
    const frame = understood ?? frames[2] ?? frames[1];
    if (!frame) {
      if (mode > 0 && !this.hasSeenDelimiter && ++this.plainBytes === options.mostPlainBytes) {
        options.onWrongMode(
          `writes no API frames, but its radio has AP=${mode}. For transparent mode, set "AP: 0" in the node's settings`,
        );
      }
      return;
    }
    this.hasSeenFrame = true;
    // The decoder for the other mode may be lost in the middle of a frame that it misread.
    for (const decoder of Object.values(outgoing)) decoder.flush();
    // A transparent radio makes packets of whatever it is given, and those are counted there.
    if (mode > 0 && TRANSMIT_TYPES.has(frame.type) && !this.isRetry(frame)) options.onPacket();
    if (understood) return;
    const wanted = frames[2] ? 2 : 1;
    const kind = escapingOf(mode, wanted);
    options.onWrongMode(
      `wrote an API frame ${kind}to a radio with AP=${mode}. Set "AP: ${wanted}" in the node's settings`,
    );
  }

  fromRadio(byte: number): void {
    const mode = this.options.apiMode();
    if (!this.options.retries || (mode !== 1 && mode !== 2)) return;
    const frame = frameFrom(this.incoming[mode], byte);
    const status = frame && transmitStatusOf(frame);
    if (status === undefined || !this.lastRequest) return;
    this.lastRequest.retryUntilUs = status === 0 ? 0 : this.clock.nowUs + RETRY_AFTER_FAILURE_US;
  }

  private isRetry(frame: Frame): boolean {
    const { lastRequest } = this;
    const { nowUs } = this.clock;
    const text = JSON.stringify(frame);
    const isRetry =
      lastRequest?.frame === text && nowUs < lastRequest.retryUntilUs && lastRequest.retries < MOST_RETRIES;
    const expectsStatus = this.options.retries && 'frameId' in frame && frame.frameId !== 0;
    this.lastRequest = expectsStatus
      ? { frame: text, retries: isRetry ? lastRequest.retries + 1 : 0, retryUntilUs: nowUs + RETRY_AFTER_SILENCE_US }
      : undefined;
    return isRetry;
  }
}
