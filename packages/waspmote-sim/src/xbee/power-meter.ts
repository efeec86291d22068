import type { Transceiver } from '../air/transceiver';
import type { RadioUsage } from '../mote/hardware';
import type { Clock } from '../time/clock';

export type AirTime = Readonly<Pick<Transceiver, 'sendingUs' | 'receivingUs'>>;

type PowerState = 'off' | 'asleep' | 'awake';

/** Adds up the time that a module spends in each state, for a mote's battery. */
export class PowerMeter {
  private readonly totalsUs: Record<PowerState, number> = { off: 0, asleep: 0, awake: 0 };
  private state: PowerState = 'off';
  private sinceUs: number;

  constructor(
    private readonly clock: Clock,
    private readonly airTime: AirTime,
  ) {
    this.sinceUs = clock.nowUs;
  }

  enter(state: PowerState): void {
    this.totalsUs[this.state] += this.clock.nowUs - this.sinceUs;
    this.state = state;
    this.sinceUs = this.clock.nowUs;
  }

  usage(): RadioUsage {
    this.enter(this.state);
    const { sendingUs, receivingUs } = this.airTime;
    const idleUs = Math.max(0, this.totalsUs.awake - sendingUs - receivingUs);
    return { asleepUs: this.totalsUs.asleep, idleUs, sendingUs, receivingUs };
  }
}
