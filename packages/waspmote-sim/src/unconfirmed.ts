/**
 * Behaviour that Digi does not publish, or on which sources disagree. Each value is remembered, inferred or chosen,
 * and none was measured on a radio. Correct them here.
 */
export const UNCONFIRMED = {
  // IEEE 802.15.4 and ZigBee framing, in bytes. They add up to Digi's 84-byte limit in a 127-byte frame.
  phyOverheadBytes: 6,
  macOverheadBytes: 11,
  zigbeeOverheadBytes: 32,
  macAckBytes: 5,
  fragmentHeaderBytes: 2,
  /** Digi's manual gives both 9 and 4; only 9 is itemised. */
  apsSecurityBytes: 9,

  // Medium access
  channelCheckUs: 128,
  macAckWaitUs: 864,
  /** The standard's default. Digi's manual says "up to 4" resends. */
  macSends: 4,
  /** The most that the standard allows: 10 dB above its required sensitivity. */
  channelBusyDbm: -75,
  macQueueFrames: 32,
  /** Firmware time before each frame is sent, and more with encryption. Chosen to match Digi's throughput table. */
  frameProcessingUs: 3200,
  encryptionProcessingUs: 5500,

  // Network
  /** A link that carries fewer frames than this share is not used for routes or as a parent. */
  usableLinkShare: 0.1,
  discoveryPerHopMs: 25,
  broadcastJitterMs: 64,
  /** An end device polls this often just after it has sent or received, for as long as `fastPollWindowMs`. */
  fastPollMs: 5,
  fastPollWindowMs: 100,
  heldPerChild: 8,
  associationMs: 500,
  orphanScanMs: 250,
  /** Unicasts and broadcasts in progress before the module stops reading its serial input. */
  openTransmissions: 8,
  /** The same limit for what the firmware sends of its own accord, such as replies. */
  openReplies: 32,
  /** How long a unicast waits for the one before it to the same node. */
  inOrderWaitMs: 250,

  // Module
  /** The Series 1 figure. Bytes collect here only while the module is too busy to parse them. */
  inputBufferBytes: 202,
  outputBufferBytes: 1024,
  /** Silence after which half a frame from the host is given up. */
  partialFrameMs: 1000,
  bootMs: 100,
  /** Before a local reply starts. digi-xbee can miss one that comes in under 5 ms. */
  commandMs: 4,
  flashWriteMs: 30,
  /** The status for a write to a read-only value: 3 or 1. */
  readOnlyWriteStatus: 3,
  /** The status for a command outside the firmware's role. */
  wrongRoleStatus: 2,
  /** The 16-bit address in the status of a failed transmission. One edition of the manual repeats the request's. */
  failedAddress16: 'FFFD',
  /** What NP returns on API firmware. Transparent firmware returns the size of one packet. */
  apiPayloadLimit: 255,
  /** LQI rises evenly from 0 at the sensitivity to 255 at this margin. */
  fullLqiMarginDb: 30,
  /** Whether remote AT and discovery packets set DB, as data does. */
  managementSetsDb: true,
  /** The cluster on which a loopback echo returns. */
  echoCluster: 0x11,
  /** How long a cyclic sleeper is up for one poll. */
  wakeMs: 10,
  /** Whether `+++` is answered in API mode: by the S2C's single firmware, not by the S2's API images. */
  s2cCommandModeInApi: true,
  /** The revision byte of an XBee-PRO S2 has no published example. */
  proS2HardwareVersion: 0x1a46,
  /** The XBee-PRO S2 lists only PL=4. It accepts lower levels here, and they change nothing. */
  proS2LevelsDb: [0, 0, 0, 0, 0],
  s2cPowerDbm: [-5, -1, 1, 3, 5],
  s2cBoostDb: 3,
  s2cSensitivityDbm: -100,
} as const;
