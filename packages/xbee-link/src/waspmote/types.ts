/** The boards that send Waspmote frames. A v1.1 board sends fragments with a header instead. */
export type WaspmoteGeneration = 'v1.2' | 'v1.5';

/** How a binary frame stores a value. Numbers are little-endian; a string starts with its length. */
export type WaspmoteValueType = 'uint8' | 'int16' | 'uint16' | 'uint32' | 'float32' | 'string';

/** One row of a sensor table. */
export interface WaspmoteSensor {
  /** The byte that starts the field in a binary frame. */
  id: number;
  /** The name that starts the field in an ASCII frame. */
  label: string;
  type: WaspmoteValueType;
  /** How many values the field holds. Default 1. */
  count?: number;
  /** Decimal places of a float in an ASCII frame. Default 3. */
  decimals?: number;
}

/** One sensor's reading. */
export interface WaspmoteField {
  /** Binary frames only. */
  id?: number;
  label: string;
  /** ASCII frames only: the value as it was written. */
  text?: string;
  /** Several for sensors such as ACC, GPS, DATE and TIME. Real motes send NaN too. */
  values: (number | string)[];
}

/** The fields that could be read, and what stood in the way of the rest. */
export interface WaspmoteReadings {
  /** Whole fields only, in the order sent. A label may repeat. */
  fields: WaspmoteField[];
  /** The payload ends before the frame does. */
  truncated: boolean;
  /** Binary fields carry no length, so reading stopped at this ID. Describe it in the `sensors` option. */
  unknownSensorId?: number;
  /** The bytes after the last field that could be read. */
  undecodedHex?: string;
}

/** A v1.2 or v1.5 frame. A part of the header is absent if it was cut off or is still encrypted. */
export interface WaspmoteFrame extends WaspmoteReadings {
  /** `encrypted` until the right key is given. */
  encoding: 'ascii' | 'binary' | 'encrypted';
  generation: WaspmoteGeneration;
  /** The bytes fit both generations equally well. The `generation` option settles it. */
  generationGuessed?: true;
  frameType: number;
  /** The board's serial number: decimal on v1.2, hex on v1.5. */
  serialId?: string;
  nodeId?: string;
  /** From 0 to 255. It starts at 0 on every boot. */
  sequence?: number;
  /** The frame arrived encrypted, and the key opened it. */
  decrypted?: true;
  /** The frame is encrypted, and the key did not open it. */
  wrongKey?: true;
}

/** A v1.5 tiny frame: binary fields with no start mark and no IDs. */
export interface WaspmoteTinyFrame extends WaspmoteReadings {
  sequence: number;
}

/** What a payload does not say about itself. The same options serve reading and writing. */
export interface WaspmoteOptions {
  /** Your own sensors. They replace table rows with the same ID or label. The list is read once, on first use. */
  sensors?: readonly WaspmoteSensor[];
  /** An AES key of 16, 24 or 32 bytes or characters. */
  key?: string | Uint8Array;
  /** Byte order of a v1.2 binary serial ID: `little` (the default) up to API v023, `big` from v026. */
  serialByteOrder?: 'little' | 'big';
}

/** Options for reading a frame. */
export interface WaspmoteDecodeOptions extends WaspmoteOptions {
  /** For the frame types that both generations send, such as events and alarms. Default: whichever fits better. */
  generation?: WaspmoteGeneration;
}

/** Options for writing a frame. */
export interface WaspmoteEncodeOptions extends WaspmoteOptions {
  /** Write the fifth byte as the library did up to API v011: always the number of fields, or `?` for none. */
  legacyCount?: boolean;
}

/** A field to write. A decoded field is one too. */
export interface WaspmoteFieldInput {
  /** A binary frame needs a label from the sensor table. An ASCII frame takes any. */
  label: string;
  values: readonly (number | string)[];
  /** ASCII frames only: written in place of `values`. */
  text?: string;
  /** ASCII frames only: decimal places, in place of the table's. */
  decimals?: number;
}

/** A frame to write. */
export interface WaspmoteFrameInput {
  encoding: 'ascii' | 'binary';
  generation: WaspmoteGeneration;
  /** Default: the generation's information frame. Bit 7 is set from `encoding`. */
  frameType?: number;
  /** Decimal on v1.2, 16 hex digits on v1.5. */
  serialId: string;
  /** At most 16 bytes. Default empty. */
  nodeId?: string;
  sequence: number;
  fields: readonly WaspmoteFieldInput[];
}
