import type { ModuleKind, Role } from 'xbee-link';
import type { Radio } from '../air/radios';
import type { StackSettings } from '../network/stack-settings';
import type { AtStore } from './at-store';

export type Firmware = Required<ModuleKind>;

/** The image that a module is flashed with. An S2C has one for all, and its role is a setting. */
export function firmwareOf({ hardware }: Radio, role: Role, isTransparent: boolean): Firmware {
  if (hardware === 's2c') return { hardware, role: 'router', image: 'combined' };
  return { hardware, role, image: isTransparent ? 'transparent' : 'api' };
}

const TRANSPARENT_VERSIONS: Record<Role, number> = { coordinator: 0x20a7, router: 0x22a7, 'end-device': 0x28a7 };

/** VR. ZB manual, page 1; A7 and 4060 are the releases most seen in the field. */
export function firmwareVersion({ role, image }: Firmware): number {
  return image === 'combined' ? 0x4060 : TRANSPARENT_VERSIONS[role] + (image === 'api' ? 0x100 : 0);
}

function roleOf(firmware: Firmware, at: AtStore): Role {
  if (firmware.image === 'combined' && at.number('CE') === 1) return 'coordinator';
  return firmware.role === 'router' && at.number('SM') !== 0 ? 'end-device' : firmware.role;
}

const CHANNELS = Array.from({ length: 16 }, (_, bit) => 11 + bit);

export function stackSettingsOf(firmware: Firmware, at: AtStore): StackSettings {
  const linkKey = String(at.value('KY'));
  return {
    role: roleOf(firmware, at),
    extendedPanId: BigInt(`0x${at.value('ID')}`),
    forcedPanId: at.number('II') === 0xffff ? null : at.number('II'),
    channels: CHANNELS.filter((_, bit) => at.number('SC') & (1 << bit)),
    scanExponent: at.number('SD'),
    stackProfile: at.number('ZS'),
    joinWindowS: at.number('NJ') === 0xff ? Infinity : at.number('NJ'),
    joiningDisabled: at.number('DJ') === 1,
    secured: at.number('EE') === 1,
    encryptionOptions: at.number('EO'),
    linkKey: /^0+$/.test(linkKey) ? null : linkKey,
    verifiesCoordinator: at.number('JV') === 1,
    watchdogMinutes: at.number('NW'),
    hopLimit: at.number('NH'),
    sleepPeriodMs: 10 * at.number('SP'),
    sleepMultiplier: at.number('SN'),
    pollMs: 10 * at.number('PO') || 100,
  };
}
