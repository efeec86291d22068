import { FAMILIES, type Family, familyOf, type FamilyTimeouts } from '../families';
import { FrameType } from '../frames/codes';
import type { RadioIdentity } from './types';

export const UNKNOWN_RADIO: RadioIdentity = {
  model: 'unknown XBee',
  protocol: 'unknown',
  address64: null,
  name: null,
  firmwareVersion: null,
  hardwareVersion: null,
};

/** What the link knows of the radio on its port. */
export class LocalRadio {
  identity: RadioIdentity = UNKNOWN_RADIO;
  /** The values that the radio has told, of those that its family's timeouts follow. */
  timing: Record<string, number> = {};
  /** Writes that wait in the radio for the next AT command, by name. */
  readonly queuedWrites = new Map<string, Buffer>();

  /** A radio that we do not know is driven with the S2's frames and timeouts, which most XBees share. */
  get family(): Family {
    return familyOf(this.identity) ?? FAMILIES['zigbee-s2'];
  }

  get timeouts(): FamilyTimeouts {
    return this.family.timeouts({ ...this.family.timing, ...this.timing });
  }

  /** The frame type for the link's own reads. Frame 08 would apply the caller's queued writes too early. */
  get readType(): typeof FrameType.AtCommand | typeof FrameType.QueuedAtCommand {
    return this.queuedWrites.size > 0 ? FrameType.QueuedAtCommand : FrameType.AtCommand;
  }
}
