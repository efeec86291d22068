import { Random } from '../time/random';
import { SENSITIVITY_ABOVE_NOISE_DB } from './error-rate';

/** Metres east and north. */
export type Position = readonly [x: number, y: number];

/** An antenna at a place: all that the physics knows of a node. `Links` moves it and changes its power. */
export class Station {
  txPowerDbm = 0;
  /** The output at the highest level. A model with no link budget is taken to be measured with it. */
  ratedPowerDbm = 0;
  sensitivityDbm = 0;
  /** 11 to 26, or 0 when it is tuned to none. */
  channel = 0;
  listening = false;
  /** False for an end device, which gets broadcasts from its parent alone. */
  hearsBroadcasts = true;
  /** Its place in the tables of `Links`. */
  index = -1;
  /** Stands for this station when fading is drawn. */
  readonly key: number;

  constructor(
    readonly name: string,
    public position: Position,
    readonly antennaGainDbi: number,
    seed: number,
  ) {
    this.key = new Random(seed, name, 'fading').below(2 ** 32) | 0;
  }

  get noiseDbm(): number {
    return this.sensitivityDbm - SENSITIVITY_ABOVE_NOISE_DB;
  }

  isTunedTo(channel: number): boolean {
    return this.listening && this.channel === channel;
  }
}

export function distanceM(from: Position, to: Position): number {
  const dx = from[0] - to[0];
  const dy = from[1] - to[1];
  return Math.sqrt(dx * dx + dy * dy);
}
