// The payloads of MAC command frames and beacons.
import type { Span } from '../air/span';
import { ByteReader, ByteWriter, flag } from './bytes';

export const MacCommandId = {
  AssociationRequest: 0x01,
  AssociationResponse: 0x02,
  DataRequest: 0x04,
  OrphanNotice: 0x06,
  BeaconRequest: 0x07,
  Realignment: 0x08,
} as const;

export const AssociationStatus = { Success: 0x00, AtCapacity: 0x01, Denied: 0x02 } as const;

/** The bit of a capability byte that marks a full-function device, which in ZigBee is one that routes. */
export const FULL_FUNCTION = 0x02;

type Id = typeof MacCommandId;

export type MacCommand =
  | { id: Id['AssociationRequest']; capability: number }
  | { id: Id['AssociationResponse']; address16: number; status: number }
  | { id: Id['DataRequest'] | Id['OrphanNotice'] | Id['BeaconRequest'] }
  | { id: Id['Realignment']; panId: number; parent16: number; channel: number; address16: number };

export function encodeMacCommand(command: MacCommand): Span {
  const writer = new ByteWriter().uint8(command.id);
  switch (command.id) {
    case MacCommandId.AssociationRequest:
      return writer.uint8(command.capability).toSpan();
    case MacCommandId.AssociationResponse:
      return writer.uint16(command.address16).uint8(command.status).toSpan();
    case MacCommandId.Realignment:
      return writer
        .uint16List([command.panId, command.parent16])
        .uint8(command.channel)
        .uint16(command.address16)
        .toSpan();
    default:
      return writer.toSpan();
  }
}

function readCommand(reader: ByteReader): MacCommand | undefined {
  const id = reader.uint8();
  switch (id) {
    case MacCommandId.AssociationRequest:
      return { id, capability: reader.uint8() };
    case MacCommandId.AssociationResponse:
      return { id, address16: reader.uint16(), status: reader.uint8() };
    case MacCommandId.Realignment:
      return {
        id,
        panId: reader.uint16(),
        parent16: reader.uint16(),
        channel: reader.uint8(),
        address16: reader.uint16(),
      };
    case MacCommandId.DataRequest:
    case MacCommandId.OrphanNotice:
    case MacCommandId.BeaconRequest:
      return { id };
    default:
      return undefined;
  }
}

export function decodeMacCommand(bytes: Span): MacCommand | undefined {
  const reader = new ByteReader(bytes);
  const command = readCommand(reader);
  return reader.isShort ? undefined : command;
}

/** A beacon of a network that sends them only on request. */
export interface MacBeacon {
  isCoordinator: boolean;
  permitsAssociation: boolean;
  payload: Buffer;
}

const Superframe = { NoSchedule: 0x0fff, Coordinator: 0x4000, PermitsAssociation: 0x8000 } as const;

export function encodeMacBeacon({ isCoordinator, permitsAssociation, payload }: MacBeacon): Span {
  const superframe =
    Superframe.NoSchedule |
    flag(isCoordinator, Superframe.Coordinator) |
    flag(permitsAssociation, Superframe.PermitsAssociation);
  // The two zeros say that there are no guaranteed time slots and no pending addresses.
  return new ByteWriter().uint16(superframe).uint8(0).uint8(0).bytes(payload).toSpan();
}

export function decodeMacBeacon(bytes: Span): MacBeacon | undefined {
  const reader = new ByteReader(bytes);
  const superframe = reader.uint16();
  if (reader.uint16() !== 0 || reader.isShort) return undefined;
  return {
    isCoordinator: (superframe & Superframe.Coordinator) !== 0,
    permitsAssociation: (superframe & Superframe.PermitsAssociation) !== 0,
    payload: reader.rest(),
  };
}
