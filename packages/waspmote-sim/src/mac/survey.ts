// Scans that look at other channels and then come back, for AS and ED. The node is deaf to its own network meanwhile.
import { US_PER_MS } from '../time/clock';
import { delay, type Procedure } from '../time/procedure';
import { decodeMacBeacon, MacCommandId, type MacBeacon } from './commands';
import { BROADCAST, type MacAddress } from './frames';
import type { Mac } from './mac';

/** Shorter than any frame but an acknowledgement. */
const ENERGY_SAMPLE_US = US_PER_MS / 2;
const MOST_ENERGY_SAMPLES = 256;

export interface HeardBeacon extends MacBeacon {
  channel: number;
  panId: number;
  source: MacAddress;
  rssiDbm: number;
  lqi: number;
}

export const FIRST_CHANNEL = 11;

/** The channels of a mask such as SC, whose bit 0 is channel 11. */
export const channelsIn = (mask: number): number[] =>
  Array.from({ length: 16 }, (_, bit) => FIRST_CHANNEL + bit).filter((_, bit) => mask & (1 << bit));

/** Asks for beacons on each channel in turn. The receiver must be on. */
export function* surveyBeacons(mac: Mac, channels: readonly number[], dwellUs: number): Procedure<HeardBeacon[]> {
  const { radio } = mac;
  const { channel: home, hearsBroadcasts } = radio;
  const found: HeardBeacon[] = [];
  try {
    radio.hearsBroadcasts = true;
    for (const channel of channels) {
      radio.tune(channel);
      mac.onBeacon = ({ frame: { source, sourcePan: panId, payload }, signal: { rssiDbm, lqi } }) => {
        const beacon = decodeMacBeacon(payload);
        const isNew = !found.some(
          (other) => other.channel === channel && other.panId === panId && other.source === source,
        );
        if (beacon && source !== undefined && isNew) found.push({ ...beacon, rssiDbm, lqi, channel, panId, source });
      };
      mac.sendCommand({ id: MacCommandId.BeaconRequest }, { dest: BROADCAST, destPan: BROADCAST, source: undefined });
      yield* delay(mac.clock, dwellUs);
    }
    return found;
  } finally {
    mac.onBeacon = undefined;
    radio.hearsBroadcasts = hearsBroadcasts;
    radio.tune(home);
  }
}

/** The most energy found on each channel, in dBm. */
export function* surveyEnergy(mac: Mac, channels: readonly number[], dwellUs: number): Procedure<number[]> {
  const samples = Math.min(Math.ceil(dwellUs / ENERGY_SAMPLE_US), MOST_ENERGY_SAMPLES) || 1;
  const levelsDbm: number[] = [];
  for (const channel of channels) {
    let mostDbm = -Infinity;
    for (let sample = 0; sample < samples; sample++) {
      yield* delay(mac.clock, dwellUs / samples);
      mostDbm = Math.max(mostDbm, mac.radio.energyDbm(channel));
    }
    levelsDbm.push(mostDbm);
  }
  return levelsDbm;
}
