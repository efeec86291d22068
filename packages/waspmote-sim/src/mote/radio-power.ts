import type { Clock } from '../time/clock';
import type { RadioSocket } from './hardware';

/** The radio's power switch, which outlives a boot. */
export class RadioPower {
  isOn = true;
  /** The radio of a new simulation has been on for long. */
  onSinceUs = -Infinity;

  constructor(
    private readonly socket: RadioSocket,
    private readonly clock: Clock,
  ) {}

  /** Switching on also lowers the sleep pin. */
  set(on: boolean): void {
    if (on) this.socket.setSleepPin(false);
    if (on === this.isOn) return;
    this.isOn = on;
    this.onSinceUs = this.clock.nowUs;
    this.socket.setPower(on);
  }
}
