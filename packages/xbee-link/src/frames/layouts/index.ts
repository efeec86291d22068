import type { Frame, UnknownFrame } from '../types';
import { fromModuleLayouts } from './from-module';
import type { Layout, Layouts } from './layout';
import { series1Layouts } from './series1';
import { toModuleLayouts } from './to-module';

const known: Layouts = { ...toModuleLayouts, ...fromModuleLayouts, ...series1Layouts };

const passThrough = (type: UnknownFrame['type']): Layout<UnknownFrame['type']> => ({
  read: (reader) => ({ type, data: reader.rest() }),
  write: (writer, frame) => writer.bytes('data', frame.data),
});

/** A layout for each of the 256 type bytes. */
export const LAYOUTS = Array.from(
  { length: 256 },
  (_, type) => known[type as Frame['type']] ?? passThrough(type as UnknownFrame['type']),
) as readonly Layout<Frame['type']>[];
