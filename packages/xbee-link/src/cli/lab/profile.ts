// A radio profile: YAML or JSON with `format: 1` and AT values under `settings`.
import { isMap, isScalar, LineCounter, type Node, parseDocument, type Scalar } from 'yaml';
import { type AtCommand, atCommand } from '../../at';
import { XBeeError } from '../../errors';
import { hex, safeJson, safeText } from '../../text';

const PROFILE_FORMAT = 1;

/** Values by command, as `settingText` writes them, so that equal values have equal text. */
export type Settings = Map<string, string>;

export const isProfileSetting = ({ saved, kind }: AtCommand): boolean => saved && kind !== 'action';

/** Text as it is, and a number or key as hex with no needless zeros. */
export function settingText({ kind, width }: AtCommand, value: Buffer): string {
  if (kind === 'text') return value.toString('latin1');
  return `0x${hex(BigInt(`0x0${value.toString('hex')}`), width >= 8 ? 2 * width : 1)}`;
}

export function formatProfile(settings: Settings, radio: string, json: boolean): string {
  if (json) return `${safeJson({ format: PROFILE_FORMAT, radio, settings: Object.fromEntries(settings) })}\n`;
  const lines = [...settings].map(([name, value]) => {
    const { kind, meaning } = atCommand(name)!;
    return `${`  ${name}: ${kind === 'text' ? safeJson(value) : value}`.padEnd(26)} # ${meaning}\n`;
  });
  return `format: ${PROFILE_FORMAT}\nradio: ${safeJson(radio)}\nsettings:\n${lines.join('')}`;
}

/** Returns the value, or throws what is wrong with it. No message repeats a key. */
function readValue(command: AtCommand, { value, type }: Scalar): string {
  const { name, kind, width } = command;
  const text = String(value);
  if (kind === 'text') {
    if (text === '' || (type === 'PLAIN' && /^(null|~)$/i.test(text)))
      throw new Error(`${name} is empty. For no name, write " "`);
    return text;
  }
  const digits = text.replace(/^\s*0x|[\s:]/gi, '');
  if (!/^[\da-f]+$/i.test(digits)) throw new Error(`${name} must be hex digits, such as 0x1F`);
  if (digits.replace(/^0+/, '').length > 2 * width) throw new Error(`${name} has at most ${2 * width} hex digits`);
  // Digi's tools would read a bare 20 as hex, and YAML as decimal.
  if (kind === 'number' && type === 'PLAIN' && /^[1-9]\d+$/.test(text)) {
    throw new Error(`${name}: ${text} could be hex or decimal. Write 0x${text}, or 0x${hex(BigInt(text))} for ${text}`);
  }
  return settingText(command, Buffer.from(digits.padStart(digits.length + (digits.length % 2), '0'), 'hex'));
}

/** Undoes what editors and web pages do to text: other line ends, tabs as indents and no-break spaces. */
const tidy = (text: string): string =>
  text
    .replace(/\r\n?/g, '\n')
    .replace(/^\t+/gm, (tabs) => '  '.repeat(tabs.length))
    .replaceAll('\u00a0', ' ');

export function parseProfile(text: string, fileName: string): Settings {
  const lineCounter = new LineCounter();
  // The failsafe schema keeps every value as it was typed: the name 007, and a PAN ID too large for a number.
  const document = parseDocument(tidy(text), {
    schema: 'failsafe',
    prettyErrors: false,
    lineCounter,
  });
  const refuse = (problem: string, offset?: number, code = 'INVALID_PROFILE'): never => {
    const line = offset === undefined ? '' : `, line ${lineCounter.linePos(offset).line}`;
    throw new XBeeError(code, safeText(`${fileName}${line}: ${problem}.`));
  };

  if (text.trimStart().startsWith('<')) refuse('this is XML, but a profile is YAML. Make one with "config save"');
  const [error] = document.errors;
  // The parser's own message can quote the file, and so a key.
  if (error) refuse(`this is not valid YAML (${error.code.toLowerCase().replaceAll('_', ' ')})`, error.pos[0]);
  const root = isMap(document.contents) ? document.contents : refuse('a profile needs "format: 1" and "settings:"');
  const format = Number(root.get('format'));
  if (format > PROFILE_FORMAT) {
    refuse(`format ${format} is newer than this release reads. Update xbee-link`, undefined, 'NEWER_FORMAT');
  }
  if (format !== PROFILE_FORMAT) refuse('a profile needs "format: 1"');
  for (const { key } of root.items) {
    if (isScalar(key) && ['format', 'radio', 'settings'].includes(String(key.value))) continue;
    refuse(
      'a profile has only format, radio and settings. Indent AT values under "settings:"',
      (key as Node)?.range?.[0],
    );
  }

  const entries = root.get('settings');
  if (!isMap(entries)) return refuse('a profile needs "settings:", with AT values indented under it');
  const settings: Settings = new Map();
  for (const { key, value } of entries.items) {
    const offset = (key as Node | null)?.range?.[0];
    const name = isScalar(key) ? String(key.value).toUpperCase() : '';
    const command = atCommand(name) ?? refuse(`${name.length <= 4 ? name : 'this'} is no known AT setting`, offset);
    if (!isProfileSetting(command)) refuse(`${name} is not a setting that a radio saves`, offset);
    if (settings.has(name)) refuse(`${name} is given twice`, offset);
    if (!isScalar(value)) return refuse(`${name} needs one value`, offset);
    try {
      settings.set(name, readValue(command, value));
    } catch (problem) {
      refuse((problem as Error).message, offset);
    }
  }
  return settings;
}
