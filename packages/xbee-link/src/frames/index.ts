export { Address, parseAddress64 } from './address';
export {
  AtStatus,
  atStatusName,
  bootMessageName,
  DeliveryStatus,
  deliveryStatusName,
  DeviceType,
  DiscoveryStatus,
  discoveryStatusName,
  FrameType,
  frameTypeName,
  ModemStatus,
  modemStatusName,
  ReceiveOption,
  registerStatusName,
  series1StatusName,
  SourceEvent,
  TransmitOption,
} from './codes';
export { FrameDecoder } from './decoder';
export { encodeFrame } from './encoder';
export { decodeIoSample, encodeIoSample, sampleMillivolts } from './io-sample';
export { decodeNodeRecord, encodeNodeRecord } from './node-record';
export { FrameDecoderStream, type FrameDecoderStreamOptions } from './stream';
export type * from './types';
export { type FramingOptions, MAX_FRAME_LENGTH } from './wire';
