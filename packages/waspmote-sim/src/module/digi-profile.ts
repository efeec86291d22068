import { Address } from 'xbee-link';
import type { Delivery, Message, SendRequest, Service } from '../network/message';

export const DIGI_PROFILE = 0xc105;
export const DIGI_MANUFACTURER = 0x101e;
export const DATA_ENDPOINT = 0xe8;
export const DEVICE_ENDPOINT = 0xe6;

export const ALL_ROUTERS_64 = '000000000000FFFC';
export const ALL_AWAKE_64 = '000000000000FFFD';

export const Cluster = { Data: 0x11, Loopback: 0x12, IoSample: 0x92, NodeIdentification: 0x95 } as const;

export function dataMessage(clusterId: number, data: Buffer): Message {
  return { sourceEndpoint: DATA_ENDPOINT, destEndpoint: DATA_ENDPOINT, clusterId, profileId: DIGI_PROFILE, data };
}

/** `data` stands for the message in traces, and gives it its time on the air. */
export function serviceMessage(service: Service, data: Buffer): Message {
  const endpoint = DEVICE_ENDPOINT;
  return { sourceEndpoint: endpoint, destEndpoint: endpoint, clusterId: 0, profileId: DIGI_PROFILE, data, service };
}

export function requestTo(dest64: string, message: Message, dest16: string = Address.Unknown16): SendRequest {
  return { dest64, dest16, message, options: 0, radius: 0 };
}

export const replyTo = ({ source64, source16 }: Delivery, message: Message): SendRequest =>
  requestTo(source64, message, source16);

export const hexDigits = (value: number | bigint, digits: number): string =>
  value.toString(16).toUpperCase().padStart(digits, '0');
