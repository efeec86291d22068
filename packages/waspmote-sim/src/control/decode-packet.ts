import {
  decodeIoSample,
  decodeWaspmoteFragment,
  decodeWaspmoteFrame,
  deliveryStatusName,
  describeWaspmoteFrame,
  safeText,
  sampleMillivolts,
} from 'xbee-link';
import type { PacketKind, PacketTrace } from '../simulation/trace';
import type { DecodedPacket } from './api-types';

const KIND_NAMES: Record<Exclude<PacketKind, 'data'>, string> = {
  loopback: 'Loopback',
  'io-sample': 'I/O sample',
  identification: 'Node identification',
  zdo: 'ZDO message',
  'remote-at': 'Remote AT command',
  'remote-at-reply': 'Remote AT reply',
  discovery: 'Node discovery',
  'discovery-reply': 'Node discovery reply',
  'many-to-one': 'Many-to-one route request',
};

const SUPPLY_CHANNEL = '7';

function describeBytes(bytes: Buffer): string {
  const text = bytes.toString('latin1');
  if (/^[ -~\t\r\n]*$/.test(text)) return `"${safeText(text)}"`;
  return bytes.toString('hex').toUpperCase().replace(/..\B/g, '$& ');
}

function describeData(bytes: Buffer): string {
  // The v1.1 header has no magic number, so only a first fragment is told from other data with any confidence.
  const fragment = decodeWaspmoteFragment(bytes);
  return fragment?.first ? `${safeText(fragment.sourceId)} ${describeBytes(fragment.data)}` : describeBytes(bytes);
}

function describePins(bytes: Buffer): string[] {
  const sample = decodeIoSample(bytes);
  if (!sample) return [];
  const lines = Array.from({ length: 16 }, (_, line) => line).filter((line) => sample.digitalMask & (1 << line));
  return [
    ...lines.map((line) => `DIO${line}=${(sample.digitalSamples! >> line) & 1}`),
    ...Object.entries(sampleMillivolts(sample)).map(
      ([channel, millivolts]) =>
        `${channel === SUPPLY_CHANNEL ? 'supply' : `AD${channel}`}=${Math.round(millivolts)}mV`,
    ),
  ];
}

function describeOther(kind: PacketKind, bytes: Buffer): string {
  if (kind === 'data') return describeData(bytes);
  return [KIND_NAMES[kind], ...(kind === 'io-sample' ? describePins(bytes) : [])].join(' ');
}

export function decodePacket(packet: PacketTrace, sequence: number): DecodedPacket {
  const { kind, deliveryStatus } = packet;
  const bytes = Buffer.from(packet.data, 'hex');
  const waspmote = (kind === 'data' && decodeWaspmoteFrame(bytes)) || null;
  return {
    ...packet,
    sequence,
    text: waspmote ? describeWaspmoteFrame(waspmote) : describeOther(kind, bytes),
    waspmote,
    deliveryStatusName: deliveryStatus === null ? null : deliveryStatusName(deliveryStatus),
  };
}
