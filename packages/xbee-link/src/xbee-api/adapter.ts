import type { Transform } from 'node:stream';
import { XBeeError } from '../errors';
import { FrameDecoder } from '../frames/decoder';
import { encodeFrame } from '../frames/encoder';
import { invalidField } from '../frames/field-writer';
import { QuietTimer } from '../frames/quiet-timer';
import type { ApiMode, Fault, Frame } from '../frames/types';
import { isBytes, MAX_FRAME_LENGTH } from '../frames/wire';
import { type FrameObject, original, type XBeeAPIOptions } from './original';

const QUIET_MS = 250;
const ANY_LENGTH = 0xffff;
const HEX_FIELD_DIGITS = { destination64: 16, destination16: 4, clusterId: 4, profileId: 4 };

/** xbee-api writes a hex string of any length, which shifts every later field. */
function checkHexFields(frame: FrameObject): void {
  for (const [field, digits] of Object.entries(HEX_FIELD_DIGITS)) {
    const value = frame?.[field];
    if (typeof value !== 'string' || value === '') continue;
    if (value.length !== digits || /[^\da-f]/i.test(value)) throw invalidField(field, `${digits} hex digits`, value);
  }
}

/**
 * xbee-api's class, with its frame objects and our framing. A damaged frame is withheld, and is emitted
 * as `fault`. A bad checksum is also emitted as `error`, as in xbee-api, but only if something listens for it.
 */
export class XBeeAPI extends original.XBeeAPI {
  #decoder = this.#createDecoder();
  /** Whether the latest bytes came through `parser`, where their frames must then go. */
  #streaming = false;
  readonly #quiet = new QuietTimer(QUIET_MS, () => this.#onQuiet());

  constructor(options: XBeeAPIOptions = {}) {
    // xbee-api changes the prototype of the object that it is given.
    super({ ...options });
    this.parser._flush = (done) => {
      this.flush();
      done();
    };
    this.parser.once('close', () => this.#quiet.stop());
  }

  /** Takes bytes from the radio. Frames come out of `parser` if it is the caller, and otherwise as events. */
  override parseRaw(chunk: Uint8Array, _encoding?: unknown, done?: () => void): void {
    // A program may set options.api_mode after it has changed AP.
    if (this.#decoder.apiMode !== this.#apiMode()) {
      this.flush();
      this.#decoder = this.#createDecoder();
    }
    this.#streaming = typeof done === 'function';
    const items = this.#decoder.push(isBytes(chunk) ? chunk : Buffer.from(chunk));
    if (this.#decoder.pendingBytes > 0) this.#quiet.restart();
    else this.#quiet.stop();
    this.#deliver(items);
    if (typeof done === 'function') done();
  }

  /** Gives up on an unfinished frame. This happens by itself after 250 ms of quiet, and when `parser` ends. */
  flush(): void {
    this.#quiet.stop();
    this.#deliver(this.#decoder.flush());
  }

  /** Builds as xbee-api does, but throws `INVALID_FRAME` where that would send a garbled frame. */
  override buildFrame(frame: FrameObject): Buffer {
    checkHexFields(frame);
    const wire = super.buildFrame(frame);
    const decoder = new FrameDecoder({ apiMode: this.#apiMode(), maxLength: ANY_LENGTH });
    const fault = [...decoder.push(wire), ...decoder.flush()].find((item) => 'fault' in item);
    if (!fault) return wire;
    throw new XBeeError('INVALID_FRAME', `${fault.message} Check the frame's fields, and builder_buffer_size.`);
  }

  /** The same stream as `parser`. */
  newStream(): Transform {
    return this.parser;
  }

  #apiMode(): ApiMode {
    return this.options.api_mode === 2 ? 2 : 1;
  }

  #createDecoder(): FrameDecoder {
    const maxLength = Math.min(Math.max(this.options.parser_buffer_size || 0, MAX_FRAME_LENGTH), ANY_LENGTH);
    return new FrameDecoder({ apiMode: this.#apiMode(), maxLength });
  }

  #onQuiet(): void {
    // A slow reader holds the input up, which is not the line going quiet.
    if (this.parser.writableLength > 0) this.#quiet.restart();
    else this.flush();
  }

  #deliver(items: (Frame | Fault)[]): void {
    for (const item of items) {
      if ('fault' in item) {
        this.#report(item);
        continue;
      }
      const raw = encodeFrame(item, { maxLength: ANY_LENGTH });
      const object = this.#toObject(raw);
      if (this.#streaming) this.parser.push(object ?? raw);
      else this.emit(object ? 'frame_object' : 'frame_raw', object ?? raw);
    }
  }

  #report(fault: Fault): void {
    this.emit('fault', fault);
    if (fault.fault !== 'checksum' || this.listenerCount('error') === 0) return;
    this.emit('error', new XBeeError('BAD_CHECKSUM', `Checksum Mismatch: ${fault.message}`));
  }

  #toObject(raw: Buffer): FrameObject | undefined {
    if (this.options.raw_frames || !this.canParse(raw)) return undefined;
    try {
      return this.parseFrame(raw);
    } catch {
      // It reads past the end of some good frames, such as an empty remote ND reply. They go out raw, like unknown ones.
      return undefined;
    }
  }
}
