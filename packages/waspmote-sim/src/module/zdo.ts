// The ZigBee Device Object. Layouts are from Digi's ZigBee Device Profile application note. All is little-endian.
import { ReceiveOption, type Role } from 'xbee-link';
import type { Delivery, Message } from '../network/message';
import type { NetworkNode } from '../network/node';
import { payloadLimitBytes } from '../network/packet-size';
import { UNCONFIRMED } from '../unconfirmed';
import { Cluster, DATA_ENDPOINT, DEVICE_ENDPOINT, DIGI_MANUFACTURER, DIGI_PROFILE, replyTo } from './digi-profile';

export const ZDO_ENDPOINT = 0;

const Zdo = {
  NetworkAddress: 0x0000,
  IeeeAddress: 0x0001,
  NodeDescriptor: 0x0002,
  SimpleDescriptor: 0x0004,
  ActiveEndpoints: 0x0005,
  MatchDescriptor: 0x0006,
  DeviceAnnounce: 0x0013,
  Neighbours: 0x0031,
  Routes: 0x0032,
  PermitJoining: 0x0036,
  Response: 0x8000,
} as const;

const Status = { Ok: 0x00, DeviceNotFound: 0x81, NotActive: 0x83, NotSupported: 0x84 } as const;

const LOGICAL_TYPES: Record<Role, number> = { coordinator: 0, router: 1, 'end-device': 2 };
const MAC_CAPABILITIES: Record<Role, number> = { coordinator: 0x8f, router: 0x8e, 'end-device': 0x80 };
const NEIGHBOUR_TABLE_ROUTERS = 16;
const NEIGHBOUR_BYTES = 22;
const PAGE_HEADER_BYTES = 5;
// As in a published capture.
const ROUTE_TABLE_ENTRIES = 40;
const ROUTES_PER_PAGE = 10;
const UNUSED_ROUTE = [0x00, 0x00, 0x03, 0x00, 0x00];

const word = (value: number): number[] => [value & 0xff, value >> 8];
const address = (hex: string): number[] => [...Buffer.from(hex, 'hex').reverse()];
const addressAt = (bytes: Buffer, length: number): string =>
  Buffer.from(bytes.subarray(0, length)).reverse().toString('hex').toUpperCase();

function zdoMessage(clusterId: number, bytes: number[]): Message {
  const data = Buffer.from(bytes);
  return { sourceEndpoint: ZDO_ENDPOINT, destEndpoint: ZDO_ENDPOINT, clusterId, profileId: 0, data };
}

export function deviceAnnouncement({ address16, address64, settings }: NetworkNode): Message {
  const bytes = [0, ...address(address16), ...address(address64), MAC_CAPABILITIES[settings.role]];
  return zdoMessage(Zdo.DeviceAnnounce, bytes);
}

export const permitJoiningRequest = (seconds: number): Message => zdoMessage(Zdo.PermitJoining, [0, seconds, 0]);

function neighboursOf(node: NetworkNode): NetworkNode[] {
  if (node.isEndDevice) return node.parent ? [node.parent] : [];
  const { links } = node.network;
  const routers = (node.pan?.routers() ?? [])
    .filter((router) => router !== node && links.cost(node.station, router.station) < Infinity)
    .map((router) => ({ router, marginDb: links.marginDb(node.station, router.station) }))
    .sort((a, b) => b.marginDb - a.marginDb)
    .slice(0, NEIGHBOUR_TABLE_ROUTERS);
  return [...routers.map(({ router }) => router), ...node.membership.children()];
}

/** The flags and depths are those of a published capture: 35 02 0F, 34 02 00 and 12 00 01. */
function neighbourEntry(node: NetworkNode, neighbour: NetworkNode): number[] {
  const { role } = neighbour.settings;
  const relation = node.parent === neighbour ? 0 : neighbour.isEndDevice ? 1 : 3;
  const marginDb = node.network.links.meanRssiDbm(neighbour.station, node.station) - node.station.sensitivityDbm;
  return [
    ...address(node.pan!.identity.extendedPanId.toString(16).padStart(16, '0')),
    ...address(neighbour.address64),
    ...address(neighbour.address16),
    LOGICAL_TYPES[role] | (neighbour.isEndDevice ? 0 : 0x04) | (relation << 4),
    neighbour.isEndDevice ? 0 : 2,
    role === 'router' ? 0x0f : Math.min(0x0f, neighbour.depth),
    Math.max(0, Math.min(255, Math.round((255 * marginDb) / UNCONFIRMED.fullLqiMarginDb))),
  ];
}

function page(entries: number[][], start: number, size: number): number[] {
  const shown = entries.slice(start, start + size);
  return [Status.Ok, entries.length, start, shown.length, ...shown.flat()];
}

function addresses(node: NetworkNode, [requestType, start = 0]: Buffer): number[] {
  const children = node.membership.children();
  const list = [children.length, start, ...children.slice(start).flatMap((child) => address(child.address16))];
  return [Status.Ok, ...address(node.address64), ...address(node.address16), ...(requestType === 1 ? list : [])];
}

/** The body of a reply after its sequence byte, or undefined for silence. */
type Handler = (node: NetworkNode, request: Buffer) => number[] | undefined;

/** For the requests that name the 16-bit address that they are about. */
const aboutSelf =
  (describe: (node: NetworkNode, rest: Buffer) => [status: number, ...body: number[]]): Handler =>
  (node, request) => {
    const subject = request.subarray(0, 2);
    if (addressAt(request, 2) !== node.address16) return [Status.DeviceNotFound, ...subject, 0];
    const [status, ...body] = describe(node, request.subarray(2));
    return [status, ...subject, ...body];
  };

const HANDLERS: Record<number, Handler> = {
  [Zdo.NetworkAddress]: (node, request) =>
    addressAt(request, 8) === node.address64 ? addresses(node, request.subarray(8)) : undefined,

  [Zdo.IeeeAddress]: (node, request) =>
    addressAt(request, 2) === node.address16 ? addresses(node, request.subarray(2)) : undefined,

  // 2.4 GHz, an 82-byte buffer and transfers of 255 bytes.
  [Zdo.NodeDescriptor]: aboutSelf(({ settings: { role } }) => [
    Status.Ok,
    ...[LOGICAL_TYPES[role], 0x40, MAC_CAPABILITIES[role], ...word(DIGI_MANUFACTURER)],
    ...[82, ...word(255), ...word(0), ...word(255), 0],
  ]),

  [Zdo.ActiveEndpoints]: aboutSelf(() => [Status.Ok, 2, DATA_ENDPOINT, DEVICE_ENDPOINT]),

  [Zdo.SimpleDescriptor]: aboutSelf((_, [endpoint]) => {
    if (endpoint !== DATA_ENDPOINT && endpoint !== DEVICE_ENDPOINT) return [Status.NotActive, 0];
    const clusters = endpoint === DATA_ENDPOINT ? [1, ...word(Cluster.Data)] : [0];
    const descriptor = [endpoint, ...word(DIGI_PROFILE), ...word(1), 0, ...clusters, ...clusters];
    return [Status.Ok, descriptor.length, ...descriptor];
  }),

  [Zdo.Neighbours](node, [start = 0]) {
    const room = payloadLimitBytes({ networkSecurity: node.settings.secured }) - PAGE_HEADER_BYTES;
    const entries = neighboursOf(node).map((neighbour) => neighbourEntry(node, neighbour));
    return page(entries, start, Math.floor(room / NEIGHBOUR_BYTES));
  },

  [Zdo.Routes](node, [start = 0]) {
    if (node.isEndDevice) return [Status.NotSupported];
    const active = node.routes
      .all()
      .filter((route) => route.length > 2)
      .map((route) => [...address(route.at(-1)!.address16), 0, ...address(route[1]!.address16)]);
    const entries = Array.from({ length: ROUTE_TABLE_ENTRIES }, (_, index) => active[index] ?? UNUSED_ROUTE);
    return page(entries, start, ROUTES_PER_PAGE);
  },

  [Zdo.PermitJoining](node, [seconds = 0]) {
    node.membership.permitJoining(seconds === 0xff ? Infinity : seconds);
    return [node.isEndDevice ? Status.NotSupported : Status.Ok];
  },
};

/** With AO=3 these are the host's to answer, as is any request that the module does not know. */
const PASSED_THROUGH: number[] = [Zdo.SimpleDescriptor, Zdo.ActiveEndpoints, Zdo.MatchDescriptor];

/** Answers a request. Returns true if the message is for the host instead. */
export function handleZdo(node: NetworkNode, delivery: Delivery, passesRequestsThrough: boolean): boolean {
  const { clusterId, data } = delivery.message;
  if (clusterId >= Zdo.Response || clusterId === Zdo.DeviceAnnounce) return true;
  const handler = HANDLERS[clusterId];
  if (passesRequestsThrough && (!handler || PASSED_THROUGH.includes(clusterId))) return true;
  const [sequence] = data;
  if (sequence === undefined || !node.pan) return false;

  const body = handler ? handler(node, data.subarray(1)) : [Status.NotSupported];
  const isBroadcast = (delivery.options & ReceiveOption.Broadcast) !== 0;
  // A broadcast is answered only by the node that it asks about.
  if (!body || (isBroadcast && (body[0] !== Status.Ok || clusterId === Zdo.PermitJoining))) return false;
  node.outbox.send(replyTo(delivery, zdoMessage(clusterId | Zdo.Response, [sequence, ...body])));
  return false;
}
