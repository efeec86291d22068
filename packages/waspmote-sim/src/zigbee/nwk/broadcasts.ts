import { US_PER_MS, US_PER_SECOND, type Timer } from '../../time/clock';
import type { Tag } from '../../trace/tag';
import { UNCONFIRMED } from '../../unconfirmed';
import type { Nib } from '../nib';
import { NwkAddress } from './addresses';
import type { ChildTable } from './child-table';
import { ExpiringTable } from './expiring-table';
import type { NwkFrame } from './frames';
import { relayed } from './framing';
import { LONGEST_HOLD_MS, type HopDone, type Hops } from './hops';

// ZB manual, page 53. The table holds a network to about one broadcast a second.
const TABLE_ENTRIES = 8;
const ENTRY_LIFETIME_US = 8 * US_PER_SECOND;
const SENDS_PER_ROUTER = 3;
/** Copies in public captures are 451 to 500 ms apart. */
const REPEAT_MS = [450, 500] as const;

/** Floods: every router that hears a broadcast for the first time passes it on. */
export class Broadcasts {
  private readonly table: ExpiringTable<true>;
  private heldForChildren: Timer[] = [];

  constructor(
    private readonly nib: Nib,
    private readonly hops: Hops,
    private readonly children: ChildTable,
  ) {
    this.table = new ExpiringTable(nib.clock, TABLE_ENTRIES, ENTRY_LIFETIME_US);
  }

  get hasRoom(): boolean {
    return this.table.waitForRoomUs() === 0;
  }

  /** Sends one of this node's own, as soon as its table has room. `done` is told how the first copy fared. */
  send(frame: NwkFrame, tag: Tag | undefined, done?: HopDone): void {
    const { parent } = this.nib.network;
    if (!this.table.add(frame.source16, frame.sequence, true)) {
      this.hops.keepFor(this.table.waitForRoomUs() / US_PER_MS, tag, () => this.send(frame, tag, done));
    } else if (parent) {
      this.hops.send(parent.address16, frame, tag, done);
    } else {
      this.repeat(frame, tag, SENDS_PER_ROUTER, done);
      this.holdForChildren(frame, tag);
    }
  }

  /** Passes on a broadcast that has been heard. False if it is not new, or there is no room to remember it. */
  accept(frame: NwkFrame, tag: Tag | undefined): boolean {
    if (this.table.has(frame.source16, frame.sequence)) return false;
    const { network, observer, random } = this.nib;
    if (!this.table.add(frame.source16, frame.sequence, true)) {
      tag?.lost('broadcast-table-full');
      observer.broadcastRefused();
      return false;
    }
    if (network.parent || frame.radius <= 1) return true;
    const onward = relayed(frame);
    this.hops.keepFor(random.between(0, UNCONFIRMED.broadcastJitterMs), tag, () =>
      this.repeat(onward, tag, SENDS_PER_ROUTER),
    );
    this.holdForChildren(onward, tag);
    return true;
  }

  private repeat(frame: NwkFrame, tag: Tag | undefined, sends: number, done?: HopDone): void {
    if (sends > 1)
      this.hops.keepFor(this.nib.random.between(...REPEAT_MS), tag, () => this.repeat(frame, tag, sends - 1));
    this.hops.sendToAll(frame, tag, done);
  }

  /** A parent keeps only the latest broadcast for its children. ZB manual, page 83. */
  private holdForChildren(frame: NwkFrame, tag: Tag | undefined): void {
    if (frame.dest16 !== NwkAddress.All) return;
    for (const held of this.heldForChildren) held.cancel();
    this.heldForChildren = this.children
      .all()
      .filter((child) => child.address16 !== frame.source16)
      .map((child) => this.hops.hold(child.address16, frame, tag, undefined, LONGEST_HOLD_MS));
  }
}
