import { existsSync, writeFileSync } from 'node:fs';
import { atCommand } from '../../at';
import { XBeeError } from '../../errors';
import { decodeText } from '../../logs/lines';
import { safeJson } from '../../text';
import { counted } from '../log-input';
import { readSmall } from './input';
import { type LabIo, note, type PortOptions, print, table } from './lab-io';
import { formatProfile, parseProfile, type Settings } from './profile';
import { Prompter } from './prompter';
import { type Change, RadioSettings } from './radio-settings';
import { withLink } from './with-link';

const MAX_PROFILE_BYTES = 64 * 1024;

export interface ConfigOptions extends PortOptions {
  remote?: string;
}

export interface SaveOptions extends ConfigOptions {
  overwrite?: boolean;
}

export interface ApplyOptions extends ConfigOptions {
  yes?: boolean;
  write?: boolean;
}

function withRadio(port: string, options: ConfigOptions, io: LabIo, work: (radio: RadioSettings) => Promise<void>) {
  return withLink(port, options, io, (link) => work(new RadioSettings(link, options.remote, io.signal)));
}

async function loadProfile(file: string, io: LabIo): Promise<Settings> {
  return parseProfile(decodeText(await readSmall(file, MAX_PROFILE_BYTES, io)), file === '-' ? 'standard input' : file);
}

function describeChange({ command, from, to, meaning }: Change): string[] {
  const show = (value: string | null): string => (atCommand(command)?.kind === 'text' ? safeJson(value) : value!);
  return [command, to === null ? '(key, not shown)' : `${show(from)} -> ${show(to)}`, meaning];
}

function showChanges(changes: Change[], missing: string[], options: ConfigOptions, io: LabIo): void {
  print(io, options, { changes, missing }, table(changes.map(describeChange)));
  if (missing.length > 0) note(io, `Left out, as this firmware does not have them: ${missing.join(', ')}.`);
}

export async function save(port: string, file: string | undefined, options: SaveOptions, io: LabIo): Promise<void> {
  const path = file === '-' ? undefined : file;
  if (path !== undefined && !options.overwrite && existsSync(path)) {
    throw new XBeeError('FILE_EXISTS', `${path} exists already. Add --overwrite, or give another name.`);
  }
  await withRadio(port, options, io, async (radio) => {
    const description = await radio.describe();
    const settings = await radio.read();
    const text = formatProfile(settings, description, options.json ?? /\.json$/i.test(path ?? ''));
    if (path === undefined) return void io.stdout.write(text);
    writeFileSync(path, text, { flag: options.overwrite ? 'w' : 'wx' });
    note(io, `Saved ${counted(settings.size, 'setting')} to ${path}. Keys cannot be read from a radio.`);
  });
}

export async function compare(port: string, file: string, options: ConfigOptions, io: LabIo): Promise<void> {
  const profile = await loadProfile(file, io);
  await withRadio(port, options, io, async (radio) => {
    const { changes, keys, missing } = await radio.compare(profile);
    showChanges(changes, missing, options, io);
    if (keys.length > 0)
      note(io, `Keys cannot be read, so not compared: ${keys.map((key) => key.command).join(', ')}.`);
    if (changes.length === 0) return note(io, 'The radio matches the profile.');
    const message = `The radio differs from the profile in ${counted(changes.length, 'setting')}.`;
    throw new XBeeError('PROFILE_DIFFERS', message);
  });
}

async function confirm(question: string, io: LabIo): Promise<void> {
  const prompter = new Prompter(io);
  const answer = await prompter.ask(question).finally(() => prompter.close());
  if (answer === 'y' || answer === 'yes') return;
  throw new XBeeError('NOT_CONFIRMED', 'Nothing was changed. Answer y, or add --yes.');
}

export async function apply(port: string, file: string, options: ApplyOptions, io: LabIo): Promise<void> {
  const profile = await loadProfile(file, io);
  const write = options.write ?? false;
  await withRadio(port, options, io, async (radio) => {
    const { changes: differences, keys, missing } = await radio.compare(profile);
    const changes = [...differences, ...keys];
    showChanges(changes, missing, options, io);
    if (changes.length === 0 && !write) return note(io, 'The radio matches the profile already.');
    radio.check(changes, profile);
    if (!options.remote && changes.some(({ command }) => command === 'NB' || command === 'SB')) {
      const problem = 'xbee-link speaks only 8N1, so changing NB or SB would cut it off from the radio';
      throw new XBeeError('INVALID_PROFILE', `${problem}. Nothing was changed. Take them out of the profile.`);
    }

    const leaving = changes.filter(({ leavesNetwork }) => leavesNetwork).map(({ command }) => command);
    if (leaving.length > 0) note(io, `Changing ${leaving.join(', ')} can take the radio off its network.`);
    const amount = counted(changes.length, 'change');
    if (!options.yes) await confirm(`Make ${amount}${write ? ' and write to flash' : ''}? [y/N]`, io);
    await radio.apply(changes, profile, { write });
    note(io, `Made ${amount}${write ? ' and wrote to flash' : ', until the next reset. --write saves to flash'}.`);
  });
}
