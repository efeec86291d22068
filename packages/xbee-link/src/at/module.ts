// Digi 90000976 revision P, pages 1, 9 and 138. The S2C codes are those of Digi's xbee-python.

/** A node's part in its network. */
export type Role = 'coordinator' | 'router' | 'end-device';

/** The ZigBee modules that the AT table describes. */
export type Hardware = 's2' | 'pro-s2' | 'pro-s2b' | 's2c' | 'pro-s2c';

/** S2 and S2B run either API or transparent firmware. S2C has one image that does both. */
export type FirmwareImage = 'api' | 'transparent' | 'combined';

/** What decides which commands a module has, and their ranges and defaults. Leave out what is not known. */
export interface ModuleKind {
  hardware?: Hardware;
  role?: Role;
  image?: FirmwareImage;
}

/** What HV and VR tell of a module. */
export interface ModuleIdentity extends ModuleKind {
  /** For people, such as "XBee-PRO S2B". */
  model: string;
  protocol: 'zigbee' | 'znet' | 'smart-energy' | '802.15.4' | 'unknown';
}

/** By the high byte of HV. */
const MODELS: Record<number, { model: string; hardware?: Hardware }> = {
  0x17: { model: 'XBee Series 1' },
  0x18: { model: 'XBee-PRO Series 1' },
  0x19: { model: 'XBee S2', hardware: 's2' },
  0x1a: { model: 'XBee-PRO S2', hardware: 'pro-s2' },
  0x1e: { model: 'XBee-PRO S2B', hardware: 'pro-s2b' },
  0x21: { model: 'XBee-PRO S2C', hardware: 'pro-s2c' },
  0x22: { model: 'XBee S2C', hardware: 's2c' },
  0x2d: { model: 'XBee-PRO S2C', hardware: 'pro-s2c' },
  0x2e: { model: 'XBee S2C', hardware: 's2c' },
  0x30: { model: 'XBee-PRO S2C', hardware: 'pro-s2c' },
};

/** On S2 and S2B: by the first digit of VR, and by its second. */
const PROTOCOLS: Record<number, ModuleIdentity['protocol']> = { 1: 'znet', 2: 'zigbee', 3: 'smart-energy' };
const IMAGES: Record<number, ModuleKind> = {
  0: { role: 'coordinator', image: 'transparent' },
  1: { role: 'coordinator', image: 'api' },
  2: { role: 'router', image: 'transparent' },
  3: { role: 'router', image: 'api' },
  8: { role: 'end-device', image: 'transparent' },
  9: { role: 'end-device', image: 'api' },
};

function s2cRole(CE: number | undefined, SM: number | undefined): Role | undefined {
  if (CE === 1) return 'coordinator';
  if (CE === undefined || SM === undefined) return undefined;
  return SM === 0 ? 'router' : 'end-device';
}

/**
 * Identifies a module from its AT values. When `image` is `combined` (S2C), the role is a setting:
 * it is given only if CE and SM are passed too.
 */
export function identifyModule(values: { HV: number; VR: number; CE?: number; SM?: number }): ModuleIdentity {
  const { HV, VR, CE, SM } = values;
  const found = MODELS[HV >> 8];
  if (!found) return { model: 'unknown XBee', protocol: 'unknown' };
  if (!found.hardware) return { ...found, protocol: '802.15.4' };
  if (found.hardware.endsWith('s2c')) {
    if (VR >> 12 !== 4) return { ...found, protocol: 'unknown' };
    return { ...found, protocol: 'zigbee', image: 'combined', role: s2cRole(CE, SM) };
  }
  const protocol = PROTOCOLS[VR >> 12] ?? 'unknown';
  return { ...found, protocol, ...(protocol === 'zigbee' && IMAGES[(VR >> 8) & 0xf]) };
}
