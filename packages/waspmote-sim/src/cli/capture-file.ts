import { closeSync, openSync, readSync, statSync, writeFileSync } from 'node:fs';
import { CaptureWriter } from 'xbee-link';
import { SimulationError } from '../errors';
import type { SerialChunk } from '../simulation/trace';

const HEADER_START = '# xbee-link capture';
const BATCH = { characters: 64 * 1024, ms: 100 };

function holdsSomethingElse(path: string): boolean {
  const file = statSync(path, { throwIfNoEntry: false });
  if (!file?.isFile() || file.size === 0) return false;
  const [descriptor, start] = [openSync(path, 'r'), Buffer.alloc(HEADER_START.length)];
  readSync(descriptor, start);
  closeSync(descriptor);
  return start.toString() !== HEADER_START;
}

/** The file of `--capture`. It replaces an earlier capture, and nothing else. */
export class CaptureFile {
  private readonly descriptor: number;
  private readonly writer: CaptureWriter;
  private batch = '';
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly path: string,
    private readonly onError: (error: Error) => void,
  ) {
    try {
      if (holdsSomethingElse(path)) throw new Error('that file is not a capture, and was left alone');
      this.descriptor = openSync(path, 'w');
    } catch (cause) {
      throw this.failure(cause);
    }
    this.writer = new CaptureWriter((text) => this.append(text));
  }

  record({ timeMs, node, direction, bytes }: SerialChunk): void {
    this.writer.record({ timeMs, port: node, direction: direction === 'to-host' ? 'from-radio' : 'to-radio', bytes });
  }

  close(): void {
    this.flush();
    closeSync(this.descriptor);
  }

  private append(text: string): void {
    this.batch += text;
    if (this.batch.length >= BATCH.characters) this.flush();
    else this.timer ??= setTimeout(() => this.flush(), BATCH.ms);
  }

  private flush(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    try {
      writeFileSync(this.descriptor, this.batch);
    } catch (cause) {
      this.onError(this.failure(cause));
    }
    this.batch = '';
  }

  private failure(cause: unknown): SimulationError {
    const { code, message } = cause as NodeJS.ErrnoException;
    const problem = code === 'ENOENT' ? 'its folder does not exist' : message;
    const text = `Cannot write the capture ${this.path}: ${problem}. Give --capture another path.`;
    return new SimulationError('UNWRITABLE_FILE', text, { cause });
  }
}
