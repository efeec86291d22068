import { Address } from 'xbee-link';
import { US_PER_MS, US_PER_SECOND, type Clock, type Timer } from '../time/clock';
import { UNCONFIRMED } from '../unconfirmed';
import { formPan } from './forming';
import type { NetworkNode } from './node';
import type { Pan } from './pan';
import { childTimeoutUs } from './polling';
import { fitsPan, JoinState, scanForParent, scanUs } from './scan';
import type { StackSettings } from './stack-settings';

// ZB manual, pages 43 to 50.
const CHILD_SLOTS = { coordinator: 10, router: 12, 'end-device': 0 };
const EAGER_SCANNING_US = 300 * US_PER_SECOND;
const EAGER_SCAN_PERIOD_US = (60 * US_PER_SECOND) / 9;
const PATIENT_SCAN_PERIOD_US = (60 * US_PER_SECOND) / 3;
const COORDINATOR_CHECKS = 3;
const VERIFICATION_PERIOD_US = 5 * US_PER_SECOND;

/** The settings that cannot change while a node stays on its network. */
const termsOf = ({ role, secured, encryptionOptions, linkKey }: StackSettings): string =>
  `${role} ${secured} ${encryptionOptions} ${linkKey}`;

/** How one node forms, joins, rejoins and leaves a network. */
export class Membership {
  /** The network that it belongs to. It is kept over a reset, a power cut and the loss of a parent. */
  home: Pan | undefined;
  /** AI */
  joinState: number = JoinState.Scanning;
  private readonly clock: Clock;
  private readonly adopted = new Set<NetworkNode>();
  private terms = '';
  /** A parent that it has lost keeps it in its child table for a while. */
  private formerParent: { node: NetworkNode; untilUs: number } | undefined;
  private joiningOpenUntilUs = 0;
  /** The scan in progress, or once joined, the next check for the coordinator. */
  private timer: Timer | undefined;

  constructor(private readonly node: NetworkNode) {
    this.clock = node.network.clock;
  }

  get permitsJoining(): boolean {
    return this.clock.nowUs < this.joiningOpenUntilUs;
  }

  permitJoining(seconds: number): void {
    this.joiningOpenUntilUs = this.clock.nowUs + seconds * US_PER_SECOND;
  }

  children(): NetworkNode[] {
    return [...this.adopted].filter((child) => !child.polling.isTimedOut);
  }

  isKnownTo(parent: NetworkNode): boolean {
    if (this.node.parent === parent) return true;
    return this.formerParent?.node === parent && this.clock.nowUs <= this.formerParent.untilUs;
  }

  /** Whether a child has timed out is worked out from this node's settings, so call this before they change. */
  dropSilentChildren(): void {
    for (const child of [...this.adopted]) if (child.polling.isTimedOut) child.membership.setParent(undefined);
  }

  freeChildSlots(): number {
    return Math.max(0, CHILD_SLOTS[this.node.settings.role] - this.children().length);
  }

  /** Takes its place at once, as in a network that formed before the simulation began. False if it has none. */
  settle(): boolean {
    if (this.node.settings.role === 'coordinator') {
      this.form();
    } else if (!this.node.settings.joiningDisabled) {
      const result = scanForParent(this.node, true);
      if (result.parent) this.join(result.parent);
      else this.joinState = result.joinState;
    }
    return this.node.pan !== undefined;
  }

  /** At power-up: back to its network if it still has one, or else in search of one. */
  start(): void {
    const { node } = this;
    if (this.home && !this.fitsHome()) this.forgetHome();
    if (!this.home) return this.search();
    if (!node.isEndDevice) return this.comeOnline(false);
    this.wait(UNCONFIRMED.orphanScanMs * US_PER_MS, () => {
      if (node.polling.canReachParent() && !node.polling.isTimedOut) this.comeOnline(false);
      else this.rejoin();
    });
  }

  /** At power-down. */
  stop(): void {
    this.timer?.cancel();
    this.joinState = JoinState.Scanning;
    for (const child of this.adopted) child.polling.discard('interrupted');
    this.node.setPan(undefined);
  }

  settingsChanged(before: StackSettings): void {
    const { settings, pan } = this.node;
    if (settings.joinWindowS !== before.joinWindowS) this.permitJoining(settings.joinWindowS);
    if (this.home && !this.fitsHome()) return this.leave();
    if (pan && settings.watchdogMinutes !== before.watchdogMinutes) this.watchCoordinator(false);
    const searchOf = (of: StackSettings): string =>
      `${termsOf(of)} ${of.extendedPanId} ${of.channels.join()} ${of.stackProfile} ${of.joiningDisabled}`;
    if (!this.home && searchOf(settings) !== searchOf(before)) this.search();
  }

  /** Leaves for good, then forms or joins afresh. */
  leave(): void {
    this.goOffline();
    this.forgetHome();
    this.search();
  }

  forgetHome(): void {
    const { node, home } = this;
    this.setParent(undefined);
    for (const child of [...this.adopted]) child.membership.loseParent();
    home?.members.delete(node.address16);
    if (home?.members.size === 0) node.network.pans.delete(home);
    node.address16 = Address.Unknown16;
    node.routes.clear();
    this.home = this.formerParent = undefined;
  }

  loseParent(): void {
    this.setParent(undefined);
    if (!this.node.pan) return;
    this.goOffline();
    this.rejoin();
  }

  /** After a frame to its parent has failed: moves if another parent has a better link. */
  reconsiderParent(): void {
    const { parent, pan, station, network } = this.node;
    if (!parent || !pan) return;
    const cost = network.links.cost(station, parent.station);
    // A parent that is out of reach altogether is given up by the polls.
    if (cost === 1 || cost === Infinity) return;
    const best = scanForParent(this.node);
    if (best.parent && best.parent.pan === pan && best.cost < cost) this.loseParent();
  }

  search(): void {
    this.joinState = JoinState.Scanning;
    this.keepSearching();
  }

  /** Scans again and again. AI goes on showing why the last scan failed. */
  keepSearching(sinceUs = this.clock.nowUs): void {
    const { settings } = this.node;
    this.timer?.cancel();
    // A coordinator scans twice: for energy, then for beacons.
    if (settings.role === 'coordinator') return this.wait(2 * scanUs(settings), () => this.form());
    if (settings.joiningDisabled) return;

    const startUs = this.clock.nowUs;
    const periodUs = startUs - sinceUs < EAGER_SCANNING_US ? EAGER_SCAN_PERIOD_US : PATIENT_SCAN_PERIOD_US;
    this.tryJoining(scanUs(settings), () =>
      this.wait(startUs + periodUs - this.clock.nowUs, () => this.keepSearching(sinceUs)),
    );
  }

  /** An orphan tries its own channel before it scans them all. */
  private rejoin(): void {
    this.setParent(undefined);
    this.tryJoining(scanUs(this.node.settings, 1), () => this.search(), this.home);
  }

  private tryJoining(scanningUs: number, otherwise: () => void, only?: Pan): void {
    const associationUs = UNCONFIRMED.associationMs * US_PER_MS * this.node.random.between(0.5, 1.5);
    this.wait(scanningUs + associationUs, () => {
      const result = scanForParent(this.node);
      if (result.parent && (!only || result.parent.pan === only)) return this.join(result.parent);
      if (!result.parent) this.joinState = result.joinState;
      otherwise();
    });
  }

  private form(): void {
    const pan = formPan(this.node);
    pan.coordinator?.membership.forgetHome();
    this.node.network.pans.add(pan);
    this.node.depth = 0;
    this.enrol(pan, Address.Coordinator16);
    this.comeOnline(true);
  }

  private join(parent: NetworkNode): void {
    const pan = parent.pan!;
    if (pan !== this.home) {
      this.forgetHome();
      this.enrol(pan, pan.unusedAddress(this.node.random));
    }
    this.node.depth = parent.depth + 1;
    if (this.node.isEndDevice) this.setParent(parent);
    this.comeOnline(true);
  }

  private enrol(pan: Pan, address16: string): void {
    this.home = pan;
    this.terms = termsOf(this.node.settings);
    this.node.address16 = address16;
    pan.members.set(address16, this.node);
  }

  private setParent(parent: NetworkNode | undefined): void {
    const { node } = this;
    if (node.parent && !node.polling.isTimedOut) {
      this.formerParent = { node: node.parent, untilUs: this.clock.nowUs + childTimeoutUs(node.parent) };
    }
    node.parent?.membership.adopted.delete(node);
    node.parent = parent;
    parent?.membership.adopted.add(node);
    node.polling.stop();
    node.polling.discard('not-listening');
  }

  private comeOnline(isJoin: boolean): void {
    const { node } = this;
    this.joinState = JoinState.Joined;
    this.permitJoining(node.settings.joinWindowS);
    this.watchCoordinator(node.settings.verifiesCoordinator);
    node.setPan(this.home);
    node.application.cameOnline(isJoin);
  }

  private goOffline(): void {
    const wasOnline = this.node.pan !== undefined;
    this.stop();
    if (wasOnline) this.node.application.wentOffline();
    this.node.outbox.failAll();
  }

  /** JV and NW: a router leaves after three checks in a row that do not reach the coordinator. */
  private watchCoordinator(isVerifying: boolean, failures = 0): void {
    const { node } = this;
    const periodUs = isVerifying ? VERIFICATION_PERIOD_US : node.settings.watchdogMinutes * 60 * US_PER_SECOND;
    this.timer?.cancel();
    if (node.settings.role !== 'router' || periodUs === 0) return;
    this.wait(periodUs, () => {
      const coordinator = this.home?.coordinator;
      if (coordinator && node.network.routing.find(node, coordinator)) this.watchCoordinator(false);
      else if (failures + 1 < COORDINATOR_CHECKS) this.watchCoordinator(isVerifying, failures + 1);
      else this.leave();
    });
  }

  private fitsHome(): boolean {
    const { settings } = this.node;
    const { panId } = this.home!.identity;
    return (
      termsOf(settings) === this.terms && fitsPan(settings, this.home!) && (settings.forcedPanId ?? panId) === panId
    );
  }

  private wait(delayUs: number, action: () => void): void {
    this.timer?.cancel();
    this.timer = this.clock.after(delayUs, action);
  }
}
