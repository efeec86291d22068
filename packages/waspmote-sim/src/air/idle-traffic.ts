import { US_PER_SECOND, type Clock } from '../time/clock';
import type { Medium } from './medium';
import type { Station } from './station';

/** Eight link status periods: enough for a silent neighbour to age out, and for link qualities to settle. */
const SETTLING_US = 128 * US_PER_SECOND;

/** With this much margin, nine polls in ten cross at the first send, so three in a row are never lost. */
const SOUND_MARGIN_SIGMAS = 1.3;

interface SuspendedPolls {
  parent: Station;
  address16: number;
  /** Starts the polls again. It must call `endSuspension`. */
  resume(): void;
}

/**
 * Decides which link status messages and polls may be left off the air, so that a quiet network costs nothing.
 *
 * Link status messages are sent for a while after any change in the network, and then stop together with the
 * ageing that they drive. A poll is left out while it would be sure to arrive and collect nothing.
 */
export class IdleTraffic {
  private settledAtUs = 0;
  private readonly restingRouters = new Map<Station, () => void>();
  /** These two are indexed by `Station.index`. */
  private readonly pollsByChild: (SuspendedPolls | undefined)[] = [];
  private readonly childrenByParent: (Station[] | undefined)[] = [];

  constructor(
    private readonly clock: Clock,
    private readonly medium: Medium,
    readonly isOnAir: boolean,
  ) {}

  get isAtRest(): boolean {
    return !this.isOnAir && this.clock.nowUs >= this.settledAtUs;
  }

  /** `lastsUntilUs` is for a disturbance that goes on, such as a jammer. */
  noteChange(lastsUntilUs = this.clock.nowUs): void {
    this.settledAtUs = Math.max(this.settledAtUs, lastsUntilUs + SETTLING_US);
    if (this.restingRouters.size === 0) return;
    const actions = [...this.restingRouters.values()];
    this.restingRouters.clear();
    for (const action of actions) action();
  }

  onNextNetworkChange(router: Station, action: (() => void) | undefined): void {
    if (action) this.restingRouters.set(router, action);
    else this.restingRouters.delete(router);
  }

  mayLeavePollsOut(child: Station, parent: Station): boolean {
    const { links } = this.medium;
    return (
      !this.isOnAir &&
      parent.isTunedTo(child.channel) &&
      this.medium.jammingMw(child.channel) === 0 &&
      links.marginDb(child, parent) >= SOUND_MARGIN_SIGMAS * links.fadingDb(child, parent)
    );
  }

  suspendPolls(child: Station, polls: SuspendedPolls): void {
    this.pollsByChild[child.index] = polls;
    (this.childrenByParent[polls.parent.index] ??= []).push(child);
  }

  suspensionOf(child: Station): SuspendedPolls | undefined {
    return this.pollsByChild[child.index];
  }

  endSuspension(child: Station): void {
    const polls = this.pollsByChild[child.index];
    if (!polls) return;
    this.pollsByChild[child.index] = undefined;
    const siblings = this.childrenByParent[polls.parent.index]!;
    siblings[siblings.indexOf(child)] = siblings.at(-1)!;
    siblings.pop();
  }

  suspendedChild(parent: Station, address16: number): Station | undefined {
    return this.childrenByParent[parent.index]?.find(({ index }) => this.pollsByChild[index]!.address16 === address16);
  }

  resumePollsOf(child: Station | undefined): void {
    if (child) this.pollsByChild[child.index]?.resume();
  }

  resumePollsTo(parent: Station): void {
    const children = this.childrenByParent[parent.index];
    if (children) for (const child of [...children]) this.resumePollsOf(child);
  }

  resumeAllPolls(): void {
    for (const polls of this.pollsByChild) polls?.resume();
  }
}
