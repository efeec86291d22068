import * as xbeeLink from 'xbee-link';

/** The byte that begins every API frame on a radio's serial line. */
export const START_DELIMITER = 0x7e;

/** xbee-link's exports are getters, which are slow to read. Code that runs for every packet takes these from here. */
export const {
  Address,
  AtStatus,
  DeliveryStatus,
  DiscoveryStatus,
  encodeFrame,
  FrameType,
  ReceiveOption,
  TransmitOption,
} = xbeeLink;
