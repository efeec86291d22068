import type { FieldReader } from '../field-reader';
import type { FieldWriter } from '../field-writer';
import type { Frame } from '../types';

/** Both directions of the fields that follow one frame type's first byte. */
export interface Layout<Type extends Frame['type']> {
  read(reader: FieldReader): Extract<Frame, { type: Type }>;
  write(writer: FieldWriter, frame: Extract<Frame<Uint8Array>, { type: Type }>): unknown;
}

export type Layouts = { [Type in Frame['type']]?: Layout<Type> };
