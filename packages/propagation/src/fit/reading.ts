import { PropagationError } from '../errors';
import { checkDistance } from '../model/model';

/** One packet of a survey. */
export interface Reading {
  distanceM: number;
  /** Null unless the outcome is `ok`. */
  rssiDbm: number | null;
  /** `ambiguous`: it arrived, but its RSSI may be another packet's. By default `ok`, or `lost` if there is no RSSI. */
  outcome?: 'ok' | 'ambiguous' | 'lost';
}

/** Everything seen at one distance. */
export interface TalliedStation {
  distanceM: number;
  /** The `ok` readings, in the order they came. */
  rssiDbm: number[];
  lost: number;
  ambiguous: number;
}

/** Beyond this many different distances, as from a GPS track, they are rounded so that a fit stays bounded. */
export const MAX_EXACT_DISTANCES = 100_000;
export const ROUNDED_DIGITS = 4;
/** Enough to keep any measured distance, and to make 0.1 × 3 the same place as 0.3. */
const EXACT_DIGITS = 12;
const MAX_RSSI_MAGNITUDE = 1000;

/** Readings grouped by distance, at 8 bytes a reading. Fill it one reading at a time and pass it to `fit`. */
export class Tally {
  private byDistance = new Map<number, TalliedStation>();
  private digits = EXACT_DIGITS;
  private latest: TalliedStation | undefined;
  private latestDistanceM = NaN;
  private okCount = 0;

  /** A tally of the given readings. */
  static from(readings: Iterable<Reading>): Tally {
    const tally = new Tally();
    for (const { distanceM, rssiDbm, outcome } of readings) tally.add(distanceM, rssiDbm, outcome);
    return tally;
  }

  /** How many readings have an RSSI. */
  get readings(): number {
    return this.okCount;
  }

  /** Whether there were over 100,000 different distances, so that they are rounded to 4 significant digits. */
  get rounded(): boolean {
    return this.digits === ROUNDED_DIGITS;
  }

  /** Counts one reading. Throws `INVALID_DISTANCE` or `INVALID_READING`. */
  add(distanceM: number, rssiDbm: number | null, outcome: Reading['outcome'] = rssiDbm === null ? 'lost' : 'ok'): void {
    if (outcome === 'lost' || outcome === 'ambiguous') {
      this.stationAt(distanceM)[outcome]++;
    } else if (outcome === 'ok' && typeof rssiDbm === 'number' && Math.abs(rssiDbm) <= MAX_RSSI_MAGNITUDE) {
      this.stationAt(distanceM).rssiDbm.push(rssiDbm);
      this.okCount++;
    } else {
      const found = `The reading at ${distanceM} m has RSSI ${rssiDbm} and outcome "${outcome}".`;
      throw new PropagationError(
        'INVALID_READING',
        `${found} Give a number of dBm, or the outcome "lost" or "ambiguous".`,
      );
    }
  }

  /** Every distance, nearest first, including those where nothing arrived. */
  stations(): TalliedStation[] {
    return [...this.byDistance.values()].sort((near, far) => near.distanceM - far.distanceM);
  }

  private stationAt(distanceM: number): TalliedStation {
    if (distanceM === this.latestDistanceM) return this.latest!;
    checkDistance(distanceM);
    this.latest = this.byDistance.get(distanceM) ?? this.roundedStationAt(distanceM);
    if (!this.rounded && this.byDistance.size > MAX_EXACT_DISTANCES) {
      this.roundDistances();
      this.latest = this.roundedStationAt(distanceM);
    }
    this.latestDistanceM = distanceM;
    return this.latest;
  }

  private roundedStationAt(exactM: number): TalliedStation {
    const distanceM = Number(Number(exactM).toPrecision(this.digits));
    let station = this.byDistance.get(distanceM);
    if (!station) this.byDistance.set(distanceM, (station = { distanceM, rssiDbm: [], lost: 0, ambiguous: 0 }));
    return station;
  }

  private roundDistances(): void {
    const exact = this.byDistance;
    this.byDistance = new Map();
    this.digits = ROUNDED_DIGITS;
    for (const { distanceM, rssiDbm, lost, ambiguous } of exact.values()) {
      const station = this.roundedStationAt(distanceM);
      for (const value of rssiDbm) station.rssiDbm.push(value);
      station.lost += lost;
      station.ambiguous += ambiguous;
    }
  }
}
