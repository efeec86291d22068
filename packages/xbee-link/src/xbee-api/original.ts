// The user's own xbee-api, which ships no types.
import type { EventEmitter } from 'node:events';
import type { Transform } from 'node:stream';
import { XBeeError } from '../errors';

/** A frame as xbee-api spells it, such as `{ type, id, destination64, data }`. */
export interface FrameObject {
  type: number;
  [field: string]: unknown;
}

/** The options of xbee-api. */
export interface XBeeAPIOptions {
  api_mode?: 1 | 2;
  module?: string;
  raw_frames?: boolean;
  convert_adc?: boolean;
  vref_adc?: number;
  /** Above 512, it raises the largest frame that is read. */
  parser_buffer_size?: number;
  builder_buffer_size?: number;
}

/** The class of xbee-api 0.6. */
export interface OriginalXBeeAPI extends EventEmitter {
  options: Required<XBeeAPIOptions>;
  /** Bytes in, frame objects out. */
  parser: Transform;
  /** Frame objects in, bytes out. */
  builder: Transform;
  buildFrame(frame: FrameObject): Buffer;
  parseFrame(rawFrame: Buffer): FrameObject;
  parseRaw(chunk: Uint8Array, encoding?: unknown, done?: () => void): void;
  rawParser(): (emitter: unknown, chunk: Buffer) => void;
  canParse(rawFrame: Buffer): boolean;
  canBuild(type: number): boolean;
  nextFrameId(): number;
}

/** A table of xbee-api's codes by name. */
export interface CodeTable {
  readonly [name: string]: number;
}

/** The constants of xbee-api. */
export interface Constants {
  readonly FRAME_TYPE: CodeTable;
  readonly COMMAND_STATUS: CodeTable;
  readonly DELIVERY_STATUS: CodeTable;
  readonly DISCOVERY_STATUS: CodeTable;
  readonly MODEM_STATUS: CodeTable;
  readonly RECEIVE_OPTIONS: CodeTable;
  readonly DEVICE_TYPE: CodeTable;
  readonly [name: string]: unknown;
}

export interface Original {
  XBeeAPI: new (options?: XBeeAPIOptions) => OriginalXBeeAPI;
  constants: Constants;
}

function load(): Original {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- an import could not explain its failure
    return require('xbee-api') as Original;
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw cause;
    const message = 'xbee-link/xbee-api takes its frame objects from xbee-api. Install it: npm install xbee-api';
    throw new XBeeError('XBEE_API_MISSING', message, { cause });
  }
}

export const original: Original = load();
