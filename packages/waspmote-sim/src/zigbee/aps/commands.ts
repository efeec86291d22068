// The payloads of the APS command frames that carry keys.
import type { Span } from '../../air/span';
import { ByteReader, ByteWriter } from '../../mac/bytes';

export const ApsCommandId = { TransportKey: 0x05, UpdateDevice: 0x06, SwitchKey: 0x09, Tunnel: 0x0e } as const;

type Id = typeof ApsCommandId;

export type ApsCommand =
  | { id: Id['TransportKey']; key: string; sequence: number; dest64: string; source64: string }
  | { id: Id['UpdateDevice']; address64: string; address16: number }
  | { id: Id['SwitchKey']; sequence: number }
  | { id: Id['Tunnel']; dest64: string; frame: Span };

const KEY_BYTES = 16;
const NETWORK_KEY = 0x01;
const UNSECURED_JOIN = 0x01;

export function encodeApsCommand(command: ApsCommand): Buffer {
  const writer = new ByteWriter().uint8(command.id);
  switch (command.id) {
    case ApsCommandId.TransportKey:
      writer.uint8(NETWORK_KEY).bytes(Buffer.from(command.key, 'hex')).uint8(command.sequence);
      return writer.address64(command.dest64).address64(command.source64).finish();
    case ApsCommandId.UpdateDevice:
      return writer.address64(command.address64).uint16(command.address16).uint8(UNSECURED_JOIN).finish();
    case ApsCommandId.SwitchKey:
      return writer.uint8(command.sequence).finish();
    case ApsCommandId.Tunnel:
      return writer.address64(command.dest64).span(command.frame).finish();
  }
}

function readCommand(reader: ByteReader): ApsCommand | undefined {
  const id = reader.uint8();
  switch (id) {
    case ApsCommandId.TransportKey: {
      if (reader.uint8() !== NETWORK_KEY) return undefined;
      const key = reader.bytes(KEY_BYTES).toString('hex').toUpperCase();
      return { id, key, sequence: reader.uint8(), dest64: reader.address64(), source64: reader.address64() };
    }
    case ApsCommandId.UpdateDevice: {
      const device = { id, address64: reader.address64(), address16: reader.uint16() };
      return reader.uint8() === UNSECURED_JOIN ? device : undefined;
    }
    case ApsCommandId.SwitchKey:
      return { id, sequence: reader.uint8() };
    case ApsCommandId.Tunnel:
      return { id, dest64: reader.address64(), frame: reader.restSpan() };
    default:
      return undefined;
  }
}

export function decodeApsCommand(bytes: Buffer): ApsCommand | undefined {
  const reader = new ByteReader(bytes);
  const command = readCommand(reader);
  return reader.isShort ? undefined : command;
}
