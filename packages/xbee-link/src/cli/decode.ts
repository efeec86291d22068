import type { ApiMode } from '../frames/types';
import { decodeLog, findApiModes, type Logged } from '../logs/decode-log';
import { safeJson, safeText } from '../text';
import type { Io } from './io';
import { counted, naming, Notes, readLog } from './log-input';
import { printLines } from './print-lines';

export interface DecodeOptions {
  apiMode?: ApiMode;
  json?: boolean;
}

type Format = (logged: Logged) => string;

const asJson: Format = ({ item, origin }) => safeJson(Object.assign({}, item, origin));

async function loadHumanFormat(): Promise<Format> {
  const { describeFault, describeFrame } = await import('./describe-frame');
  return ({ item, origin: { time, port, direction } }) => {
    const arrow = direction && (direction === 'to-radio' ? '>' : '<');
    const description = 'fault' in item ? describeFault(item) : describeFrame(item);
    return safeText([time, port, arrow, description].filter(Boolean).join(' '));
  };
}

/** Prints a line for each frame and fault of a log. Faults are results, so they do not fail the command. */
export async function decode(path: string, options: DecodeOptions, io: Io): Promise<void> {
  const format = options.json ? asJson : await loadHumanFormat();
  const notes = new Notes(path, io);
  await naming(path, async () => {
    const log = await readLog(path, io);
    const modes = options.apiMode ?? findApiModes(log);
    let [frames, faults] = [0, 0];

    function* lines(): Generator<string> {
      for (const logged of decodeLog(log, modes)) {
        if ('problem' in logged) {
          notes.skipped(logged);
          continue;
        }
        if ('fault' in logged.item) faults++;
        else frames++;
        yield `${format(logged)}\n`;
      }
    }

    await printLines(lines(), io);
    notes.finish();
    if (options.json) return;
    const used = typeof modes === 'number' ? [modes] : [...new Set(modes.values())].sort();
    const inModes = used.length > 0 ? `, API ${used.join(' and ')}` : '';
    notes.say(`${counted(frames, 'frame')} and ${counted(faults, 'fault')} (${log.format}${inModes}).`);
  });
}
