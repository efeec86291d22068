import { activeScan, type PanDescriptor } from '../../mac/joining';
import { US_PER_MS, US_PER_SECOND } from '../../time/clock';
import { delay, type Procedure } from '../../time/procedure';
import { UNCONFIRMED } from '../../unconfirmed';
import type { Node, SavedNetwork } from '../nib';
import { decodeNwkBeacon } from '../nwk/beacon';
import { linkCost } from '../nwk/neighbour-table';
import { fitsNetwork, furthest, isSecurityProblem, JoinState } from './join-state';
import { findOldParent, join, rejoin, type Candidate, type Joined, type Outcome } from './joining';

// Nine scans a minute for five minutes, and then three. ZB manual, page 47.
const EAGER_SCANNING_US = 300 * US_PER_SECOND;
const EAGER_SCAN_PERIOD_US = (60 * US_PER_SECOND) / 9;
const PATIENT_SCAN_PERIOD_US = (60 * US_PER_SECOND) / 3;

export interface SearchPlan {
  /** The network of an end device that has lost its parent, and still has the key. */
  readonly home?: SavedNetwork | undefined;
  /** A node that has left goes on from the next channel. ZB manual, page 50. */
  readonly leftChannel?: number | undefined;
  readonly failed: (joinState: number) => void;
}

/** Why a node cannot ask this parent to let it in, or undefined if it can. */
function refusal({ settings }: Node, parent: Candidate, mayRejoin: boolean): number | undefined {
  if (!fitsNetwork(settings, parent, parent.stackProfile)) return JoinState.NoMatchingPan;
  if (!parent.permitsAssociation && !mayRejoin) return JoinState.JoiningClosed;
  const hasRoom = settings.role === 'end-device' ? parent.hasEndDeviceRoom : parent.hasRouterRoom;
  return hasRoom ? undefined : JoinState.NoJoinableBeacon;
}

/** Tries the parents that a scan has found: those of its own network first, then by the link's cost, then by depth. */
function* tryParents(
  node: Node,
  found: readonly PanDescriptor[],
  home: SavedNetwork | undefined,
  isHomeOnly = false,
): Procedure<Outcome> {
  const { settings } = node;
  const isHome = (parent: Candidate): boolean => parent.extendedPanId === home?.extendedPanId;
  const candidates = found
    .flatMap((descriptor) => {
      const beacon = decodeNwkBeacon(descriptor.payload);
      return beacon ? [{ ...descriptor, ...beacon }] : [];
    })
    .filter((parent) => !isHomeOnly || isHome(parent))
    .sort((a, b) => Number(isHome(b)) - Number(isHome(a)) || linkCost(a.lqi) - linkCost(b.lqi) || a.depth - b.depth);

  let joinState: number = JoinState.NoPan;
  let triesLeft: number = UNCONFIRMED.parentsTriedPerChannel;
  const wrongPans = new Set<number>();
  for (const parent of candidates) {
    if (triesLeft === 0 || wrongPans.has(parent.panId)) continue;
    // Only with NJ below FF does an end device try to rejoin. ZB manual, page 90.
    const mayRejoin = isHome(parent) && settings.joinWindowS < Infinity;
    let outcome: Outcome | undefined = refusal(node, parent, mayRejoin);
    if (outcome === undefined) {
      triesLeft--;
      outcome = mayRejoin ? yield* rejoin(node, home!, parent) : JoinState.NoPan;
      if (typeof outcome === 'number' && parent.permitsAssociation) outcome = yield* join(node, parent);
    }
    if (typeof outcome !== 'number') return outcome;
    if (isSecurityProblem(outcome)) wrongPans.add(parent.panId);
    joinState = furthest(joinState, outcome);
  }
  return joinState;
}

/** Scans again and again, until a network takes the node. */
export function* search(node: Node, { home, leftChannel = 0, failed }: SearchPlan): Procedure<Joined> {
  const { clock, mac, random, settings } = node;
  const sinceUs = clock.nowUs;
  if (home) {
    const outcome = yield* tryParents(node, yield* activeScan(mac, [home.channel], settings.scanExponent), home, true);
    if (typeof outcome !== 'number') return outcome;
  }

  const onwards = settings.channels.toSorted((a, b) => Number(a <= leftChannel) - Number(b <= leftChannel));
  for (let channels = onwards; ; channels = settings.channels) {
    const startUs = clock.nowUs;
    // Radios that are switched on together would otherwise scan in step for ever.
    yield* delay(clock, random.between(0, UNCONFIRMED.scanJitterMs) * US_PER_MS);
    let joinState: number = JoinState.NoPan;
    while (channels.length > 0) {
      const found = yield* activeScan(mac, channels, settings.scanExponent);
      channels = found[0] ? channels.slice(channels.indexOf(found[0].channel) + 1) : [];
      const outcome = yield* tryParents(node, found, home);
      if (typeof outcome !== 'number') return outcome;
      joinState = furthest(joinState, outcome);
    }
    const oldPlace = home && (yield* findOldParent(node, home));
    if (oldPlace) return oldPlace;
    mac.stop();
    failed(joinState);
    const periodUs = startUs - sinceUs < EAGER_SCANNING_US ? EAGER_SCAN_PERIOD_US : PATIENT_SCAN_PERIOD_US;
    yield* delay(clock, startUs + periodUs - clock.nowUs);
  }
}
