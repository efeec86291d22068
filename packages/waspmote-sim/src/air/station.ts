import { Random } from '../time/random';
import { SENSITIVITY_ABOVE_NOISE_DB } from './error-rate';

/** Metres east and north. */
export type Position = readonly [x: number, y: number];

/** A transceiver at a place: all that the air knows of a node. */
export class Station {
  position: Position = [0, 0];
  /** Stands for this station at this place when shadowing is drawn. */
  placeKey = 0;
  txPowerDbm = 0;
  /** The output at the highest level. A model with no link budget is taken to be measured with it. */
  ratedPowerDbm = 0;
  sensitivityDbm = 0;
  /** 11 to 26, or 0 when not on a network. */
  channel = 0;
  listening = false;
  sendingUs = 0;
  receivingUs = 0;
  /** Fading and bit errors of what it receives. */
  readonly random: Random;

  constructor(
    readonly name: string,
    position: Position,
    readonly antennaGainDbi: number,
    private readonly seed: number,
  ) {
    this.random = new Random(seed, name, 'reception');
    this.moveTo(position);
  }

  get noiseDbm(): number {
    return this.sensitivityDbm - SENSITIVITY_ABOVE_NOISE_DB;
  }

  moveTo([x, y]: Position): void {
    this.position = [x, y];
    this.placeKey = new Random(this.seed, this.name, 'shadowing', `${x},${y}`).below(2 ** 32);
  }
}

export function distanceM(from: Position, to: Position): number {
  const [dx, dy] = [from[0] - to[0], from[1] - to[1]];
  return Math.sqrt(dx * dx + dy * dy);
}
