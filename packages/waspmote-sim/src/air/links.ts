import { linkBudgetDb, rssiAt, segmentAt, type PathLossModel } from 'propagation';
import { standardNormal } from '../time/random';
import { UNCONFIRMED } from '../unconfirmed';
import { fromDb, SENSITIVITY_ABOVE_NOISE_DB, successRate } from './error-rate';
import { DEFAULT_ANTENNA_GAIN_DBI } from './radios';
import { distanceM, type Position, type Station } from './station';

/** A logarithmic model has no value at 0 m. */
const SHORTEST_M = 0.1;
const TYPICAL_FRAME_BYTES = 60;
const WORST_LINK_COST = 7;

/** The finaliser of MurmurHash3: every input bit reaches every output bit. */
function scramble(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35);
  return (value ^ (value >>> 16)) >>> 0;
}

/** A normal value fixed by two places, in either order. It needs no table, so n stations cost no n² memory. */
function shadowingDraw(a: Station, b: Station): number {
  const key = scramble(Math.min(a.placeKey, b.placeKey)) ^ Math.max(a.placeKey, b.placeKey);
  return standardNormal(scramble(key) / 2 ** 32, scramble(key + 0x9e3779b9) / 2 ** 32);
}

/** What lies between two places, in either direction. */
interface Path {
  from: Position;
  to: Position;
  /** The model's, with shadowing. */
  rssiDbm: number;
  fadingDb: number;
}

/** The signal between any two stations: path loss, shadowing, and losses put on single links. */
export class Links {
  private readonly extraLossesDb = new Map<Station, Map<Station, number>>();
  private readonly lastPath: Path = { from: [0, 0], to: [0, 0], rssiDbm: NaN, fadingDb: NaN };
  private readonly measuredBudgetDb: number | null;

  constructor(readonly model: PathLossModel) {
    this.measuredBudgetDb = model.linkBudget && linkBudgetDb(model.linkBudget);
  }

  /** Infinity cuts the link, and 0 restores it. */
  setExtraLossDb(a: Station, b: Station, lossDb: number): void {
    for (const [from, to] of [[a, b] as const, [b, a] as const]) {
      const losses = this.extraLossesDb.get(from) ?? new Map<Station, number>();
      if (lossDb === 0) losses.delete(to);
      else losses.set(to, lossDb);
      this.extraLossesDb.set(from, losses);
    }
  }

  extraLossDb(a: Station, b: Station): number {
    return this.extraLossesDb.get(a)?.get(b) ?? 0;
  }

  forget(station: Station): void {
    this.extraLossesDb.delete(station);
    for (const losses of this.extraLossesDb.values()) losses.delete(station);
  }

  /** How much stronger this pair of radios is than the pair that the model was measured with. */
  budgetOffsetDb(from: Station, receiverGainDbi: number): number {
    const measuredDb = this.measuredBudgetDb ?? from.ratedPowerDbm + 2 * DEFAULT_ANTENNA_GAIN_DBI;
    return from.txPowerDbm + from.antennaGainDbi + receiverGainDbi - measuredDb;
  }

  /** With shadowing, without fading. */
  meanRssiDbm(from: Station, to: Station): number {
    return this.pathOf(from, to).rssiDbm + this.budgetOffsetDb(from, to.antennaGainDbi) - this.extraLossDb(from, to);
  }

  fadingDb(from: Station, to: Station): number {
    return this.pathOf(from, to).fadingDb;
  }

  /** How far the weaker direction is above its receiver's sensitivity. */
  marginDb(a: Station, b: Station): number {
    const forwardDbm = this.meanRssiDbm(a, b);
    const backwardDbm =
      forwardDbm - this.budgetOffsetDb(a, b.antennaGainDbi) + this.budgetOffsetDb(b, a.antennaGainDbi);
    return Math.min(forwardDbm - b.sensitivityDbm, backwardDbm - a.sensitivityDbm);
  }

  /** ZigBee's link cost, min(7, round(1 / p⁴)) for a share p of frames that arrive. Infinity if it is of no use. */
  cost(a: Station, b: Station): number {
    const snrDb = this.marginDb(a, b) + SENSITIVITY_ABOVE_NOISE_DB;
    // The three-point Gauss-Hermite rule averages over fading.
    const spreadDb = Math.sqrt(3) * this.fadingDb(a, b);
    if (snrDb - spreadDb > 3) return 1;
    if (snrDb + spreadDb < -4) return Infinity;
    const shareAt = (db: number): number => successRate(fromDb(db), TYPICAL_FRAME_BYTES);
    const share = (shareAt(snrDb - spreadDb) + 4 * shareAt(snrDb) + shareAt(snrDb + spreadDb)) / 6;
    return share < UNCONFIRMED.usableLinkShare ? Infinity : Math.min(WORST_LINK_COST, Math.round(share ** -4));
  }

  isExtrapolated(a: Station, b: Station): boolean {
    const { min, max } = this.model.measuredRangeM;
    const metres = distanceM(a.position, b.position);
    return metres < min || metres > max;
  }

  /** The last path is kept, because a frame and its acknowledgements cross the same one. A move makes a new position. */
  private pathOf(a: Station, b: Station): Path {
    const path = this.lastPath;
    if ((path.from === a.position && path.to === b.position) || (path.from === b.position && path.to === a.position))
      return path;
    const metres = Math.max(SHORTEST_M, distanceM(a.position, b.position));
    const { shadowingDb, fadingDb } = segmentAt(this.model, metres);
    path.from = a.position;
    path.to = b.position;
    path.rssiDbm = rssiAt(this.model, metres) + (shadowingDb === 0 ? 0 : shadowingDb * shadowingDraw(a, b));
    path.fadingDb = fadingDb;
    return path;
  }
}
