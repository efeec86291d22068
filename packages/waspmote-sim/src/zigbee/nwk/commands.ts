// The payloads of NWK command frames.
import type { Span } from '../../air/span';
import { ByteReader, ByteWriter, flag, cacheLastResult } from '../../mac/bytes';

export const NwkCommandId = {
  RouteRequest: 0x01,
  RouteReply: 0x02,
  NetworkStatus: 0x03,
  Leave: 0x04,
  RouteRecord: 0x05,
  RejoinRequest: 0x06,
  RejoinResponse: 0x07,
  LinkStatus: 0x08,
} as const;

export const NetworkStatusCode = {
  NoRoute: 0x00,
  LinkFailed: 0x02,
  HeldFrameExpired: 0x06,
  SourceRouteFailed: 0x0b,
  ManyToOneRouteFailed: 0x0c,
  AddressConflict: 0x0d,
} as const;

type Id = typeof NwkCommandId;

export interface RouteRequest {
  id: Id['RouteRequest'];
  /** From a collector that keeps no routes itself, and so wants a route record before every unicast. */
  isManyToOne: boolean;
  requestId: number;
  target16: number;
  cost: number;
  target64: string | undefined;
}

export interface RouteReply {
  id: Id['RouteReply'];
  requestId: number;
  originator16: number;
  responder16: number;
  cost: number;
  originator64: string | undefined;
  responder64: string | undefined;
}

/** A cost of 0 is a link that the sender does not know to work in that direction. */
export interface LinkEntry {
  address16: number;
  incomingCost: number;
  outgoingCost: number;
}

export type NwkCommand =
  | RouteRequest
  | RouteReply
  | { id: Id['NetworkStatus']; code: number; address16: number }
  | { id: Id['Leave']; isRequest: boolean; rejoins: boolean }
  | { id: Id['RouteRecord']; relays: readonly number[] }
  | { id: Id['RejoinRequest']; capability: number }
  | { id: Id['RejoinResponse']; address16: number; status: number }
  | { id: Id['LinkStatus']; links: readonly LinkEntry[] };

const RequestOption = { ManyToOneMask: 0x18, ManyToOneWithoutCache: 0x10, Target64: 0x20 } as const;
const ReplyOption = { Originator64: 0x10, Responder64: 0x20 } as const;
const LeaveOption = { Rejoin: 0x20, Request: 0x40 } as const;
const LinkStatusOption = { CountMask: 0x1f, FirstAndLastFrame: 0x60 } as const;
const HIGHEST_COST = 0xff;

function writeAddresses(writer: ByteWriter, ...addresses: (string | undefined)[]): ByteWriter {
  for (const address of addresses) if (address !== undefined) writer.address64(address);
  return writer;
}

function writeBody(writer: ByteWriter, command: NwkCommand): ByteWriter {
  switch (command.id) {
    case NwkCommandId.RouteRequest: {
      const { isManyToOne, requestId, target16, cost, target64 } = command;
      writer.uint8(flag(isManyToOne, RequestOption.ManyToOneWithoutCache) | flag(!!target64, RequestOption.Target64));
      return writeAddresses(writer.uint8(requestId).uint16(target16).uint8(Math.min(HIGHEST_COST, cost)), target64);
    }
    case NwkCommandId.RouteReply: {
      const { requestId, originator16, responder16, cost, originator64, responder64 } = command;
      writer.uint8(flag(!!originator64, ReplyOption.Originator64) | flag(!!responder64, ReplyOption.Responder64));
      writer.uint8(requestId).uint16(originator16).uint16(responder16).uint8(Math.min(HIGHEST_COST, cost));
      return writeAddresses(writer, originator64, responder64);
    }
    case NwkCommandId.NetworkStatus:
      return writer.uint8(command.code).uint16(command.address16);
    case NwkCommandId.Leave:
      return writer.uint8(flag(command.rejoins, LeaveOption.Rejoin) | flag(command.isRequest, LeaveOption.Request));
    case NwkCommandId.RouteRecord:
      return writer.uint8(command.relays.length).uint16List(command.relays);
    case NwkCommandId.RejoinRequest:
      return writer.uint8(command.capability);
    case NwkCommandId.RejoinResponse:
      return writer.uint16(command.address16).uint8(command.status);
    case NwkCommandId.LinkStatus:
      writer.uint8(LinkStatusOption.FirstAndLastFrame | command.links.length);
      for (const link of command.links)
        writer.uint16(link.address16).uint8(link.incomingCost | (link.outgoingCost << 4));
      return writer;
  }
}

export const encodeNwkCommand = (command: NwkCommand): Span =>
  writeBody(new ByteWriter().uint8(command.id), command).toSpan();

function readLink(reader: ByteReader): LinkEntry {
  const address16 = reader.uint16();
  const costs = reader.uint8();
  return { address16, incomingCost: costs & 7, outgoingCost: (costs >> 4) & 7 };
}

function readCommand(reader: ByteReader): NwkCommand | undefined {
  const id = reader.uint8();
  if (id === NwkCommandId.RejoinResponse) return { id, address16: reader.uint16(), status: reader.uint8() };
  const first = reader.uint8();
  switch (id) {
    case NwkCommandId.RouteRequest:
      return {
        id,
        isManyToOne: (first & RequestOption.ManyToOneMask) !== 0,
        requestId: reader.uint8(),
        target16: reader.uint16(),
        cost: reader.uint8(),
        target64: first & RequestOption.Target64 ? reader.address64() : undefined,
      };
    case NwkCommandId.RouteReply:
      return {
        id,
        requestId: reader.uint8(),
        originator16: reader.uint16(),
        responder16: reader.uint16(),
        cost: reader.uint8(),
        originator64: first & ReplyOption.Originator64 ? reader.address64() : undefined,
        responder64: first & ReplyOption.Responder64 ? reader.address64() : undefined,
      };
    case NwkCommandId.NetworkStatus:
      return { id, code: first, address16: reader.uint16() };
    case NwkCommandId.Leave:
      return { id, isRequest: (first & LeaveOption.Request) !== 0, rejoins: (first & LeaveOption.Rejoin) !== 0 };
    case NwkCommandId.RouteRecord:
      return { id, relays: reader.uint16List(first) };
    case NwkCommandId.RejoinRequest:
      return { id, capability: first };
    case NwkCommandId.LinkStatus:
      return { id, links: Array.from({ length: first & LinkStatusOption.CountMask }, () => readLink(reader)) };
    default:
      return undefined;
  }
}

export const decodeNwkCommand = cacheLastResult((bytes): NwkCommand | undefined => {
  const reader = new ByteReader(bytes);
  const command = readCommand(reader);
  return reader.isShort ? undefined : command;
});
