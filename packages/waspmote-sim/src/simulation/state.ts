import { AT_COMMANDS, type Role } from 'xbee-link';
import { DEFAULT_ANTENNA_GAIN_DBI, type RadioName } from '../air/radios';
import { distanceM, type Position } from '../air/station';
import type { BatteryReport } from '../mote/battery';
import type { LossReason } from '../network/loss';
import type { NetworkNode } from '../network/node';
import { JOIN_PROBLEMS } from '../network/scan';
import { US_PER_SECOND } from '../time/clock';
import type { Device } from './device';
import { pairKey } from './link-faults';
import type { Notice } from './trace';
import type { World } from './world';

/** A node at one moment. */
export interface NodeState {
  name: string;
  role: Role;
  radio: RadioName;
  position: Position;
  address64: string;
  /** Null while it is not on a network, as is `channel`. */
  address16: string | null;
  channel: number | null;
  state: 'off' | 'joining' | 'asleep' | 'joined';
  /** Why its last try to join failed. */
  joinProblem: string | null;
  /** Of an end device. */
  parent: string | null;
  /** From this node to the coordinator, with both. Null if there is none. */
  route: string[] | null;
  /** Null if it has no `host`. */
  port: { plugged: boolean; baudRate: number; apiMode: 0 | 1 | 2 } | null;
  txPowerDbm: number;
  sensitivityDbm: number;
  /** How far its signal is above the model's, at a receiver with the default antenna. */
  rssiOffsetDb: number;
  /** The AT values in effect that are not the factory's, without the keys. */
  settings: Record<string, number | string>;
  /** What its module has sent and received. Each of a sketch's retries counts. */
  packets: { sent: number; delivered: number; lost: number; received: number };
  /** Null if it has no sketch. Retries do not count here. */
  sketch: { sent: number; delivered: number; battery: BatteryReport } | null;
}

/** The air between two nodes, with shadowing and without fading. */
export interface LinkState {
  from: string;
  to: string;
  distanceM: number;
  /** At `to`. Null if the link is cut, as is `marginDb`. */
  rssiDbm: number | null;
  /** Above the receiver's sensitivity, in the weaker direction. */
  marginDb: number | null;
  /** Added by `weaken` or `links`. */
  lossDb: number;
  cut: boolean;
  /** Whether the distance is outside the model's measured range. */
  extrapolated: boolean;
}

export interface Summary {
  simulatedSeconds: number;
  /** The sketches' packets, however often each was retried. */
  sent: number;
  /** Those that reached their destination. */
  delivered: number;
  motes: { name: string; sent: number; delivered: number; battery: BatteryReport }[];
  /** Every packet of every module: data, retries, replies and announcements. */
  packets: { delivered: number; lost: Partial<Record<LossReason, number>>; inFlight: number };
  notices: Notice[];
}

function activityOf({ isOn, mote, module, node }: Device): NodeState['state'] {
  if (!isOn || mote?.state === 'off') return 'off';
  if (!module.isPowered || module.sleep.isAsleep) return 'asleep';
  return node.pan ? 'joined' : 'joining';
}

function routeToCoordinator(node: NetworkNode): readonly NetworkNode[] | undefined {
  const coordinator = node.pan?.coordinator;
  return coordinator === node ? [node] : coordinator && node.routes.peekRouteTo(coordinator);
}

function sketchOf({ mote, node: { counters } }: Device): NodeState['sketch'] {
  return mote ? { sent: counters.sketchSent, delivered: counters.sketchDelivered, battery: mote.battery() } : null;
}

export function nodeState(device: Device): NodeState {
  const { name, module, node, host } = device;
  const { station, pan, counters } = node;
  return {
    name,
    role: node.settings.role,
    radio: device.radioName,
    position: [...station.position],
    address64: node.address64,
    address16: pan ? node.address16 : null,
    channel: pan?.identity.channel ?? null,
    state: activityOf(device),
    joinProblem: JOIN_PROBLEMS[node.membership.joinState] ?? null,
    parent: node.parent?.station.name ?? null,
    route: routeToCoordinator(node)?.map((hop) => hop.station.name) ?? null,
    port: host ? { plugged: host.line.isPlugged, baudRate: module.uart.baudRate, apiMode: module.apiMode } : null,
    txPowerDbm: station.txPowerDbm,
    sensitivityDbm: station.sensitivityDbm,
    rssiOffsetDb: node.network.links.budgetOffsetDb(station, DEFAULT_ANTENNA_GAIN_DBI),
    settings: Object.fromEntries([...module.at.changed].filter(([key]) => AT_COMMANDS.get(key)!.kind !== 'key')),
    packets: { sent: counters.sent, delivered: counters.delivered, lost: counters.lost, received: counters.received },
    sketch: sketchOf(device),
  };
}

export function linkState({ network: { links }, linkFaults }: World, from: NetworkNode, to: NetworkNode): LinkState {
  const { lossDb, cut } = linkFaults.of(from, to);
  return {
    from: from.station.name,
    to: to.station.name,
    distanceM: distanceM(from.station.position, to.station.position),
    rssiDbm: cut ? null : links.meanRssiDbm(from.station, to.station),
    marginDb: cut ? null : links.marginDb(from.station, to.station),
    lossDb,
    cut,
    extrapolated: links.isExtrapolated(from.station, to.station),
  };
}

export function linksOfNote(world: World): (LinkState & { inUse: boolean })[] {
  const links = new Map<string, LinkState & { inUse: boolean }>();
  const note = (from: NetworkNode, to: NetworkNode, inUse: boolean): void => {
    if (!links.has(pairKey(from, to))) links.set(pairKey(from, to), { ...linkState(world, from, to), inUse });
  };
  for (const { node } of world.devices.values()) {
    const route = routeToCoordinator(node) ?? (node.parent ? [node, node.parent] : []);
    route.slice(1).forEach((next, index) => note(route[index]!, next, true));
  }
  for (const { a, b } of world.linkFaults.all()) note(a, b, false);
  return [...links.values()];
}

export function summaryOf({ clock, devices, departed, network, tracer }: World): Summary {
  const motes = [...devices.values()].flatMap((device) => {
    const sketch = sketchOf(device);
    return sketch ? [{ name: device.name, ...sketch }] : [];
  });
  const { delivered, lost } = tracer.totals;
  const ended = Object.values(lost).reduce((sum, count) => sum + count, delivered);
  return {
    simulatedSeconds: clock.nowUs / US_PER_SECOND,
    sent: motes.reduce((sum, mote) => sum + mote.sent, departed.sent),
    delivered: motes.reduce((sum, mote) => sum + mote.delivered, departed.delivered),
    motes,
    packets: { delivered, lost: { ...lost }, inFlight: network.packetsStarted - ended },
    notices: [...tracer.notices],
  };
}
