// Reads the AT table for one kind of module.
import { FAMILIES, familyOf } from '../families/families';
import type { AtCommand, AtRange } from './command';
import type { Hardware, ModuleKind, RadioKind } from './module';
import { AT_COMMANDS } from './table';

/** The table's entry for a command in either letter case, or undefined. */
export const atCommand = (name: string): AtCommand | undefined => AT_COMMANDS.get(name.toUpperCase());

/** A command as that radio's family has it, or undefined if the family lacks it or is not known. */
export const atCommandOf = (radio: RadioKind, name: string): AtCommand | undefined =>
  familyOf(radio)?.commands.get(name.toUpperCase());

/** Every family's entry for a command, for when the radio is not known. */
export const atCommandsNamed = (name: string): AtCommand[] =>
  Object.values(FAMILIES).flatMap(({ commands }) => commands.get(name.toUpperCase()) ?? []);

/** Whether such a module has the command. What is left out of `module` rules nothing out. */
export function atSupported(command: AtCommand, { hardware, role, image }: ModuleKind): boolean {
  if (hardware && command.hardware && !command.hardware.includes(hardware)) return false;
  // One S2C image serves every role, so it holds every role's commands.
  if (image === 'combined') return true;
  return (!role || command.roles.includes(role)) && (!image || !command.image || command.image === image);
}

/** The factory value on such a module. Keys, actions and most read-only values have none. */
export function atDefault(command: AtCommand, { hardware, role }: ModuleKind = {}): number | string | undefined {
  const ofHardware = hardware && command.defaultByHardware?.[hardware];
  return ofHardware ?? (role && command.defaultByRole?.[role]) ?? command.default;
}

/** The ranges on that hardware or, if it is not known, on any. Undefined means all that fits the width. */
export function atRanges(command: AtCommand, hardware?: Hardware): readonly AtRange[] | undefined {
  const { ranges, rangesByHardware = {} } = command;
  if (hardware) return rangesByHardware[hardware] ?? ranges;
  return ranges && [...ranges, ...Object.values(rangesByHardware).flat()];
}

/** Big-endian, of any width. */
export const toUnsigned = (bytes: Uint8Array): bigint => bytes.reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n);

/** ND and DN are actions, but their parameter is a node name. */
export const takesText = ({ kind, name }: AtCommand): boolean => kind === 'text' || name === 'ND' || name === 'DN';

/** Whether a module would take these bytes as the command's parameter. Numbers may be short or padded with zeros. */
export function atAccepts(command: AtCommand, parameter: Uint8Array, { hardware }: ModuleKind = {}): boolean {
  return command.access !== 'read-only' && isValueOf(command, parameter, { hardware });
}

/** Whether the command can have this value, even if it cannot be written. */
export function isValueOf(command: AtCommand, parameter: Uint8Array, { hardware }: ModuleKind): boolean {
  if (parameter.length === 0) return false;
  if (takesText(command)) {
    return parameter.length <= command.width && parameter.every((byte) => byte >= 0x20 && byte < 0x7f);
  }
  if (command.kind === 'key') return parameter.length <= command.width;
  const value = toUnsigned(parameter);
  if (command.width === 0 || value >> BigInt(8 * command.width) > 0n) return false;
  return atRanges(command, hardware)?.some(([min, max]) => value >= min && value <= max) ?? true;
}
