// NWK frames of ZigBee PRO.
import type { Span } from '../../air/span';
import { ByteReader, ByteWriter, flag } from '../../mac/bytes';

export interface SourceRoute {
  /** The destination's neighbour comes first. */
  readonly relays: readonly number[];
  /** The relay that is to get the frame next. */
  readonly index: number;
}

export interface NwkFrame {
  readonly isCommand: boolean;
  /** Whether a router that lacks a route may discover one. */
  readonly mayDiscoverRoute: boolean;
  readonly isSecured: boolean;
  readonly isFromEndDevice: boolean;
  readonly dest16: number;
  readonly source16: number;
  readonly radius: number;
  readonly sequence: number;
  readonly dest64: string | undefined;
  readonly source64: string | undefined;
  readonly sourceRoute: SourceRoute | undefined;
  readonly payload: Span;
}

const Control = {
  Command: 0x0001,
  DiscoverRoute: 0x0040,
  Secured: 0x0200,
  SourceRoute: 0x0400,
  Dest64: 0x0800,
  Source64: 0x1000,
  EndDeviceInitiator: 0x2000,
} as const;

/** Protocol version 2, with neither the inter-PAN frame type nor NWK multicast. */
const FIXED_BITS = { mask: 0x013e, value: 0x0008 };

/** The header of a frame that has neither 64-bit address, and what each of those adds. */
export const NWK_HEADER_BYTES = 8;
export const ADDRESS_64_BYTES = 8;

export const sourceRouteBytes = (relays: number): number => (relays === 0 ? 0 : 2 + 2 * relays);

export function writeNwkHeader(frame: NwkFrame): ByteWriter {
  const { dest64, source64, sourceRoute } = frame;
  const control =
    FIXED_BITS.value |
    flag(frame.isCommand, Control.Command) |
    flag(frame.mayDiscoverRoute, Control.DiscoverRoute) |
    flag(frame.isSecured, Control.Secured) |
    flag(sourceRoute !== undefined, Control.SourceRoute) |
    flag(dest64 !== undefined, Control.Dest64) |
    flag(source64 !== undefined, Control.Source64) |
    flag(frame.isFromEndDevice, Control.EndDeviceInitiator);
  const writer = new ByteWriter().uint16(control).uint16(frame.dest16).uint16(frame.source16);
  writer.uint8(frame.radius).uint8(frame.sequence);
  if (dest64 !== undefined) writer.address64(dest64);
  if (source64 !== undefined) writer.address64(source64);
  if (sourceRoute) writer.uint8(sourceRoute.relays.length).uint8(sourceRoute.index).uint16List(sourceRoute.relays);
  return writer;
}

export const encodeNwkFrame = (frame: NwkFrame): Span => writeNwkHeader(frame).span(frame.payload).toSpan();

function readSourceRoute(reader: ByteReader): SourceRoute {
  const count = reader.uint8();
  const index = reader.uint8();
  return { relays: reader.uint16List(count), index };
}

/** The payload of a secured frame is left as it came, from its auxiliary header on. */
export function decodeNwkFrame(bytes: Span): NwkFrame | undefined {
  const reader = new ByteReader(bytes);
  const control = reader.uint16();
  const frame: NwkFrame = {
    isCommand: (control & Control.Command) !== 0,
    mayDiscoverRoute: (control & Control.DiscoverRoute) !== 0,
    isSecured: (control & Control.Secured) !== 0,
    isFromEndDevice: (control & Control.EndDeviceInitiator) !== 0,
    dest16: reader.uint16(),
    source16: reader.uint16(),
    radius: reader.uint8(),
    sequence: reader.uint8(),
    dest64: control & Control.Dest64 ? reader.address64() : undefined,
    source64: control & Control.Source64 ? reader.address64() : undefined,
    sourceRoute: control & Control.SourceRoute ? readSourceRoute(reader) : undefined,
    payload: reader.restSpan(),
  };
  return reader.isShort || (control & FIXED_BITS.mask) !== FIXED_BITS.value ? undefined : frame;
}
