import type { Clock } from '../time/clock';
import { IdleTraffic } from './idle-traffic';
import type { Links } from './links';
import { Medium, type Jammer } from './medium';
import { RadioChip, type SharedAir, type Sniffer } from './radio-chip';
import type { Station } from './station';
import type { Transceiver } from './transceiver';

/** The radios of one simulation, and all that lies between them. */
export class Air {
  readonly medium: Medium;
  private readonly shared: SharedAir;

  constructor(
    clock: Clock,
    readonly links: Links,
    sendsIdleTraffic: boolean,
  ) {
    this.medium = new Medium(clock, links);
    const idle = new IdleTraffic(clock, this.medium, sendsIdleTraffic);
    this.shared = {
      clock,
      medium: this.medium,
      idle,
      radios: [],
      broadcastChannels: [],
      byAddressee: new Map(),
      sniffer: undefined,
    };
    links.onChange = (station) => {
      if (station.listening && station.hearsBroadcasts) idle.noteChange();
      idle.resumePollsOf(station);
      idle.resumePollsTo(station);
    };
  }

  set sniffer(sniffer: Sniffer | undefined) {
    this.shared.sniffer = sniffer;
  }

  add(station: Station, address64: string): Transceiver {
    this.links.add(station);
    return (this.shared.radios[station.index] = new RadioChip(this.shared, station, address64));
  }

  /** For a station that is switched off. */
  remove(station: Station): void {
    this.shared.radios[station.index]!.remove();
    this.shared.radios[station.index] = undefined;
    this.links.remove(station);
  }

  jam(jammer: Jammer): void {
    const { clock, idle } = this.shared;
    this.medium.jammers.add(jammer);
    clock.at(jammer.untilUs, () => this.medium.jammers.delete(jammer));
    idle.noteChange(jammer.untilUs);
    idle.resumeAllPolls();
  }
}
