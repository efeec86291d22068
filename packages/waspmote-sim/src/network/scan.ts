import { fromDb } from '../air/error-rate';
import { US_PER_MS } from '../time/clock';
import type { NetworkNode } from './node';
import type { Pan } from './pan';
import type { StackSettings } from './stack-settings';

/** Values of AI. ZB manual, page 138. */
export const JoinState = {
  Joined: 0x00,
  NoPan: 0x21,
  NoMatchingPan: 0x22,
  JoiningClosed: 0x23,
  NoJoinableBeacon: 0x24,
  JoinFailed: 0x27,
  KeyCameUnencrypted: 0xac,
  KeyNeverCame: 0xad,
  WrongLinkKey: 0xaf,
  Scanning: 0xff,
} as const;

/** Why a node is not on a network, by its AI. */
export const JOIN_PROBLEMS: Record<number, string> = {
  [JoinState.NoPan]: 'it hears no coordinator or router on its channels',
  [JoinState.NoMatchingPan]: 'no network in reach matches its ID and ZS',
  [JoinState.JoiningClosed]: 'joining is closed (NJ)',
  [JoinState.NoJoinableBeacon]: 'every parent in reach is full: a coordinator takes 10 end devices, a router 12',
  [JoinState.JoinFailed]: "its EE differs from the network's",
  [JoinState.KeyCameUnencrypted]: 'it has a link key (KY), and the coordinator sends the network key in clear',
  [JoinState.KeyNeverCame]: 'the coordinator has a link key (KY), and it has none',
  [JoinState.WrongLinkKey]: "its link key (KY) differs from the coordinator's",
};

/** The failures in the order in which a join meets them. AI shows the furthest that any try got. */
const PROGRESS: number[] = Object.keys(JOIN_PROBLEMS).map(Number);

/** ZB manual, page 132. */
export const scanUs = (settings: StackSettings, channelCount = settings.channels.length): number =>
  channelCount * 2 ** settings.scanExponent * 15.36 * US_PER_MS;

export function fitsPan({ extendedPanId, channels, stackProfile }: StackSettings, { identity }: Pan): boolean {
  return (
    (extendedPanId === 0n || extendedPanId === identity.extendedPanId) &&
    channels.includes(identity.channel) &&
    stackProfile === identity.stackProfile
  );
}

function securityProblem({ secured, linkKey }: StackSettings, { identity }: Pan): number | undefined {
  if (secured !== identity.secured) return JoinState.JoinFailed;
  if (!secured || linkKey === identity.linkKey) return undefined;
  if (identity.linkKey === null) return JoinState.KeyCameUnencrypted;
  return linkKey === null ? JoinState.KeyNeverCame : JoinState.WrongLinkKey;
}

function refusal(node: NetworkNode, parent: NetworkNode, ignoreJoinWindow: boolean): number | undefined {
  const pan = parent.pan!;
  const isRejoin = node.membership.home === pan;
  if (!fitsPan(node.settings, pan)) return JoinState.NoMatchingPan;
  // ZB manual, page 47: only with NJ below FF does an end device ask to rejoin, which needs no open door.
  const needsOpenDoor = !isRejoin || (node.settings.joinWindowS === Infinity && !node.membership.isKnownTo(parent));
  if (needsOpenDoor && !ignoreJoinWindow && !parent.membership.permitsJoining) return JoinState.JoiningClosed;
  if (node.isEndDevice && node.parent !== parent && parent.membership.freeChildSlots() === 0) {
    return JoinState.NoJoinableBeacon;
  }
  return isRejoin ? undefined : securityProblem(node.settings, pan);
}

export type ScanResult = { parent: NetworkNode; cost: number } | { parent: undefined; joinState: number };

/**
 * What the beacons in reach would tell a node. It prefers its own network, then the lowest channel, the best link
 * and the parent nearest the coordinator.
 */
export function scanForParent(node: NetworkNode, ignoreJoinWindow = false): ScanResult {
  const { links, medium, pans } = node.network;
  const rank = (pan: Pan): number => (pan === node.membership.home ? 0 : pan.identity.channel);
  let joinState: number = JoinState.NoPan;
  for (const pan of [...pans].sort((a, b) => rank(a) - rank(b))) {
    if (!node.settings.channels.includes(pan.identity.channel)) continue;
    const jammingMw = medium.jammingMw(pan.identity.channel);
    let best: { parent: NetworkNode; cost: number } | undefined;
    for (const parent of pan.members.values()) {
      if (parent.pan !== pan || parent.isEndDevice) continue;
      if (best?.cost === 1 && parent.depth >= best.parent.depth) continue;
      const cost = links.cost(node.station, parent.station);
      if (cost === Infinity || fromDb(links.meanRssiDbm(parent.station, node.station)) < jammingMw) continue;
      const problem = refusal(node, parent, ignoreJoinWindow);
      if (problem !== undefined) {
        if (PROGRESS.indexOf(problem) > PROGRESS.indexOf(joinState)) joinState = problem;
      } else if (!best || cost < best.cost || (cost === best.cost && parent.depth < best.parent.depth)) {
        best = { parent, cost };
      }
    }
    if (best) return best;
  }
  return { parent: undefined, joinState };
}
