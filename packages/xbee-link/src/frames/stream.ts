import { Transform, type TransformCallback } from 'node:stream';
import { FrameDecoder } from './decoder';
import { QuietTimer } from './quiet-timer';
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
  private readonly quiet: QuietTimer | undefined;

  constructor(options: FrameDecoderStreamOptions = {}) {
    super({ readableObjectMode: true });
    this.decoder = new FrameDecoder(options);
    if (options.quietMs !== undefined) this.quiet = new QuietTimer(options.quietMs, () => this.onQuiet());
  }

  override _transform(chunk: Buffer, _encoding: BufferEncoding, done: TransformCallback): void {
    this.pushAll(this.decoder.push(chunk));
    if (this.decoder.pendingBytes > 0 && !this.destroyed) this.quiet?.restart();
    else this.quiet?.stop();
    done();
  }

  override _flush(done: TransformCallback): void {
    this.quiet?.stop();
    this.pushAll(this.decoder.flush());
    done();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.quiet?.stop();
    done(error);
  }

  private onQuiet(): void {
    // A slow reader holds the input up, which is not the line going quiet.
    if (this.writableLength > 0 || this.writableNeedDrain) this.quiet?.restart();
    else this.pushAll(this.decoder.flush());
  }

  private pushAll(items: (Frame | Fault)[]): void {
    for (const item of items) this.push(item);
  }
}
