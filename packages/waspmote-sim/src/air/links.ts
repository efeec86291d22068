import { linkBudgetDb, rssiAt, segmentAt, type PathLossModel } from 'propagation';
import { DEFAULT_ANTENNA_GAIN_DBI } from './radios';
import type { Shadowing } from './shadowing';
import { distanceM, type Position, type Station } from './station';

/** A logarithmic model has no value at 0 m. */
const SHORTEST_M = 0.1;
/** Farther than any two positions that a scenario can hold. */
const LONGEST_M = 4_000_000;
/** No frame arrives from this far below the noise. */
const HOPELESS_SNR_DB = -4;
/** Fading and shadowing are taken never to lift a signal by more than this many standard deviations. */
const MOST_SIGMAS = 4;

export type Power = Pick<Station, 'txPowerDbm' | 'ratedPowerDbm' | 'sensitivityDbm'>;

/**
 * The stations that could ever get a frame from one sender. It holds all their indices, then the mean RSSI of each
 * link, and then the fading of each. In one array they reach the processor's cache together.
 */
export type Audience = readonly number[];

/** The mean signal between any two stations: path loss, shadowing, and losses put on single links. */
export class Links {
  /** Called when a station's links have changed. */
  onChange: (station: Station) => void = () => undefined;

  /** By index. A removed station leaves a gap for the next. */
  private readonly stations: (Station | undefined)[] = [];
  // What every frame asks about them. In these columns, even a large network stays in the processor's cache.
  readonly keys: number[] = [];
  readonly noisesDbm: number[] = [];
  private readonly eastM: number[] = [];
  private readonly northM: number[] = [];
  /** For each sender, the mean RSSI at each receiver, or 0 until it is needed. */
  private readonly levels: (Float64Array | undefined)[] = [];
  private audiences: (Audience | undefined)[] = [];
  private readonly extraLossesDb = new Map<Station, Map<Station, number>>();
  private readonly measuredBudgetDb: number | null;
  /** Set if the model's fading is the same at every distance, as it usually is. */
  private readonly uniformFadingDb: number | undefined;
  private knownReachM: number | undefined;

  constructor(
    readonly model: PathLossModel,
    private readonly shadowing: Shadowing,
  ) {
    this.measuredBudgetDb = model.linkBudget && linkBudgetDb(model.linkBudget);
    const fadingsDb = [...new Set(model.segments.map(({ fadingDb }) => fadingDb))];
    this.uniformFadingDb = fadingsDb.length === 1 ? fadingsDb[0] : undefined;
  }

  add(station: Station): void {
    const gap = this.stations.indexOf(undefined);
    station.index = gap >= 0 ? gap : this.stations.length;
    this.stations[station.index] = station;
    this.fillColumns(station);
    this.knownReachM = undefined;
    this.forgetLevels(station);
  }

  remove(station: Station): void {
    this.stations[station.index] = undefined;
    this.extraLossesDb.delete(station);
    for (const losses of this.extraLossesDb.values()) losses.delete(station);
    this.forgetLevels(station);
  }

  move(station: Station, [x, y]: Position): void {
    station.position = [x, y];
    this.changed(station);
  }

  setPower(station: Station, power: Power): void {
    if (power.txPowerDbm === station.txPowerDbm && power.sensitivityDbm === station.sensitivityDbm) return;
    Object.assign(station, power);
    this.knownReachM = undefined;
    this.changed(station);
  }

  /** Infinity cuts the link, and 0 restores it. */
  setExtraLossDb(a: Station, b: Station, lossDb: number): void {
    for (const [from, to] of [[a, b] as const, [b, a] as const]) {
      const losses = this.extraLossesDb.get(from) ?? new Map<Station, number>();
      if (lossDb === 0) losses.delete(to);
      else losses.set(to, lossDb);
      this.extraLossesDb.set(from, losses);
    }
    this.changed(a);
    this.changed(b);
  }

  /** How much stronger this pair of radios is than the pair that the model was measured with. */
  budgetOffsetDb(from: Station, receiverGainDbi: number): number {
    const measuredDb = this.measuredBudgetDb ?? from.ratedPowerDbm + 2 * DEFAULT_ANTENNA_GAIN_DBI;
    return from.txPowerDbm + from.antennaGainDbi + receiverGainDbi - measuredDb;
  }

  /** With shadowing, without fading. */
  meanRssiDbm(from: Station, to: Station): number {
    return this.meanRssiAt(from.index, to.index);
  }

  /** The same for the stations at two indices. */
  meanRssiAt(from: number, to: number): number {
    return this.levels[from]?.[to] || this.fillLevel(from, to);
  }

  fadingDb(a: Station, b: Station): number {
    return this.uniformFadingDb ?? segmentAt(this.model, distanceM(a.position, b.position)).fadingDb;
  }

  /** How far the weaker direction is above its receiver's sensitivity. */
  marginDb(a: Station, b: Station): number {
    return Math.min(this.meanRssiDbm(a, b) - b.sensitivityDbm, this.meanRssiDbm(b, a) - a.sensitivityDbm);
  }

  audienceOf(sender: Station): Audience {
    const known = this.audiences[sender.index];
    if (known) return known;
    const [indices, meansDbm, fadingsDb]: [number[], number[], number[]] = [[], [], []];
    const { reachM } = this;
    for (let index = 0; index < this.stations.length; index++) {
      const other = this.areWithin(sender.index, index, reachM) && this.stations[index];
      if (!other || other === sender) continue;
      const [meanDbm, fadingDb] = [this.meanRssiDbm(sender, other), this.fadingDb(sender, other)];
      if (meanDbm + MOST_SIGMAS * fadingDb - other.noiseDbm <= HOPELESS_SNR_DB) continue;
      indices.push(index);
      meansDbm.push(meanDbm);
      fadingsDb.push(fadingDb);
    }
    if (this.audiences.length === 0) this.audiences = new Array<Audience | undefined>(this.stations.length);
    return (this.audiences[sender.index] = indices.concat(meansDbm, fadingsDb));
  }

  /** Whether the stations at two indices are no farther apart than this. */
  areWithin(first: number, second: number, metres: number): boolean {
    return this.squareDistance(first, second) <= metres ** 2;
  }

  /** Beyond this distance, no station hears another or disturbs it. It keeps the work for each frame local. */
  get reachM(): number {
    return (this.knownReachM ??= this.computeReachM());
  }

  isExtrapolated(a: Station, b: Station): boolean {
    const { min, max } = this.model.measuredRangeM;
    const metres = Math.sqrt(this.squareDistance(a.index, b.index));
    return metres < min || metres > max;
  }

  private squareDistance(first: number, second: number): number {
    const { eastM, northM } = this;
    return (eastM[first]! - eastM[second]!) ** 2 + (northM[first]! - northM[second]!) ** 2;
  }

  private fillColumns({ index, key, noiseDbm, position }: Station): void {
    this.keys[index] = key;
    this.noisesDbm[index] = noiseDbm;
    [this.eastM[index], this.northM[index]] = position;
  }

  private changed(station: Station): void {
    this.fillColumns(station);
    this.forgetLevels(station);
    this.onChange(station);
  }

  private forgetLevels({ index }: Station): void {
    this.levels[index]?.fill(0);
    for (const levels of this.levels) if (levels && index < levels.length) levels[index] = 0;
    this.audiences.length = 0;
  }

  private fillLevel(from: number, to: number): number {
    const [sender, receiver] = [this.stations[from], this.stations[to]];
    // A station can be removed while its frame is on the air.
    if (!sender || !receiver) return -Infinity;
    let levels = this.levels[from];
    if (!levels || levels.length <= to) levels = this.levels[from] = new Float64Array(this.stations.length);
    return (levels[to] = this.computeRssiDbm(sender, receiver));
  }

  private computeRssiDbm(from: Station, to: Station): number {
    const metres = Math.max(SHORTEST_M, distanceM(from.position, to.position));
    const { shadowingDb } = segmentAt(this.model, metres);
    const pathDbm = rssiAt(this.model, metres) + (shadowingDb === 0 ? 0 : shadowingDb * this.shadowing(from, to));
    return pathDbm + this.budgetOffsetDb(from, to.antennaGainDbi) - (this.extraLossesDb.get(from)?.get(to) ?? 0);
  }

  /** It comes inwards in small steps, because a fitted model need not fall steadily with distance. */
  private computeReachM(): number {
    const stations = this.stations.filter((station) => station !== undefined);
    const bestOf = (valueOf: (station: Station) => number): number => Math.max(...stations.map(valueOf));
    const headroomDb =
      bestOf((sender) => this.budgetOffsetDb(sender, 0)) +
      bestOf((receiver) => receiver.antennaGainDbi - receiver.noiseDbm) -
      HOPELESS_SNR_DB;
    const step = 1.05;
    let metres = LONGEST_M;
    for (; metres > SHORTEST_M; metres /= step) {
      const { shadowingDb, fadingDb } = segmentAt(this.model, metres);
      if (rssiAt(this.model, metres) + MOST_SIGMAS * Math.hypot(shadowingDb, fadingDb) + headroomDb > 0) break;
    }
    return metres * step;
  }
}
