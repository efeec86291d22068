import { Transform, type TransformCallback } from 'node:stream';
import { FrameDecoder } from './decoder';
import type { Fault, Frame } from './types';
import type { FramingOptions } from './wire';

/** Options of a `FrameDecoderStream`. */
export interface FrameDecoderStreamOptions extends FramingOptions {
  /** Flush after this long without input, so that a false length holds nothing back on a live port. Default: never. */
  quietMs?: number;
}

/** `FrameDecoder` as a Node stream: bytes in, frames and faults out. Damage never ends it. */
export class FrameDecoderStream extends Transform {
  private readonly decoder: FrameDecoder;
  private readonly quietMs: number | undefined;
  private quietTimer: NodeJS.Timeout | undefined;

  constructor(options: FrameDecoderStreamOptions = {}) {
    super({ readableObjectMode: true });
    this.decoder = new FrameDecoder(options);
    this.quietMs = options.quietMs;
  }

  override _transform(chunk: Buffer, _encoding: BufferEncoding, done: TransformCallback): void {
    this.pushAll(this.decoder.push(chunk));
    this.watchForQuiet();
    done();
  }

  override _flush(done: TransformCallback): void {
    clearTimeout(this.quietTimer);
    this.pushAll(this.decoder.flush());
    done();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    clearTimeout(this.quietTimer);
    done(error);
  }

  private watchForQuiet(): void {
    clearTimeout(this.quietTimer);
    if (this.quietMs === undefined || this.decoder.pendingBytes === 0 || this.destroyed) return;
    this.quietTimer = setTimeout(() => {
      // A slow reader holds the input up, which is not the line going quiet.
      if (this.writableLength > 0) this.watchForQuiet();
      else this.pushAll(this.decoder.flush());
    }, this.quietMs).unref();
  }

  private pushAll(items: (Frame | Fault)[]): void {
    for (const item of items) this.push(item);
  }
}
