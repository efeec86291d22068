import * as xbeeLink from 'xbee-link';

/** The byte that begins every API frame on a radio's serial line. */
export const START_DELIMITER = 0x7e;

/** What every packet needs of xbee-link. Its exports are getters, which would take a twentieth of a run. */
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
