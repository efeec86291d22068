import type { Role } from 'xbee-link';

/** The applied AT values that the ZigBee stack works from. */
export interface StackSettings {
  role: Role;
  /** ID. 0 is random for a coordinator, and any for the others. */
  extendedPanId: bigint;
  /** II, or null. */
  forcedPanId: number | null;
  /** SC, as channel numbers, lowest first. */
  channels: number[];
  /** SD */
  scanExponent: number;
  /** ZS */
  stackProfile: number;
  /** NJ. Infinity for FF. */
  joinWindowS: number;
  /** DJ */
  joiningDisabled: boolean;
  /** EE */
  secured: boolean;
  /** EO */
  encryptionOptions: number;
  /** KY, or null if it is 0. */
  linkKey: string | null;
  /** JV */
  verifiesCoordinator: boolean;
  /** NW */
  watchdogMinutes: number;
  /** NH */
  hopLimit: number;
  /** SP */
  sleepPeriodMs: number;
  /** SN */
  sleepMultiplier: number;
  /** PO */
  pollMs: number;
}
