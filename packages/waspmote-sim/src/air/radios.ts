import type { Hardware } from 'xbee-link';
import { UNCONFIRMED } from '../unconfirmed';

/** One kind of XBee. Figures are from Digi's ZB manual, 90000976 revision P, pages 9 and 134. */
export interface Radio {
  hardware: Hardware;
  hardwareVersion: number;
  /** At PL 0 to 4, without boost. */
  powerDbm: readonly number[];
  sensitivityDbm: number;
  /** What PM=1 adds to the output and to the sensitivity. */
  boost: { powerDb: number; sensitivityDb: number };
  /** The weakest signal that DB shows. */
  dbFloorDbm: number;
}

/** The strongest signal that DB shows. */
export const DB_CEILING_DBM = -26;

/** The antennas of the paper's experiment. */
export const DEFAULT_ANTENNA_GAIN_DBI = 2.2;

const proS2 = (topDbm: number): Radio => ({
  hardware: 'pro-s2',
  hardwareVersion: UNCONFIRMED.proS2HardwareVersion,
  powerDbm: UNCONFIRMED.proS2LevelsDb.map((levelDb) => topDbm + levelDb),
  sensitivityDbm: -102,
  boost: { powerDb: 0, sensitivityDb: 0 },
  dbFloorDbm: -88,
});

export const RADIO_NAMES = ['paper', 'pro-s2', 'pro-s2b', 's2', 's2c'] as const;
export type RadioName = (typeof RADIO_NAMES)[number];

export const RADIOS: Record<RadioName, Radio> = {
  // The paper states 20 dBm for a module that Digi rates at 17.
  paper: proS2(20),
  'pro-s2': proS2(17),
  'pro-s2b': {
    ...proS2(18),
    hardware: 'pro-s2b',
    hardwareVersion: 0x1e46,
    powerDbm: [10, 12, 14, 16, 18],
  },
  s2: {
    hardware: 's2',
    hardwareVersion: 0x1948,
    powerDbm: [-10, -6, -4, -2, 0],
    sensitivityDbm: -95,
    boost: { powerDb: 2, sensitivityDb: 1 },
    dbFloorDbm: -92,
  },
  s2c: {
    hardware: 's2c',
    hardwareVersion: 0x2e45,
    powerDbm: UNCONFIRMED.s2cPowerDbm,
    sensitivityDbm: UNCONFIRMED.s2cSensitivityDbm,
    boost: { powerDb: UNCONFIRMED.s2cBoostDb, sensitivityDb: 2 },
    dbFloorDbm: -92,
  },
};

/** What DB shows for a signal: a whole number of dB within the module's range. */
export function reportedRssiDbm(radio: Radio, rssiDbm: number): number {
  return Math.min(DB_CEILING_DBM, Math.max(radio.dbFloorDbm, Math.round(rssiDbm)));
}
