import { hex } from '../text';
import { frameTypeName } from './codes';
import type { ApiMode, Fault } from './types';

const NOISE_SAMPLE_BYTES = 64;

/** A fault's kind and wording, before it has a place in the input. */
export type Diagnosis = Pick<Fault, 'fault' | 'message'>;

export const badLength = (length: number, maxLength: number): Diagnosis => ({
  fault: 'length',
  message: `A frame claims ${length} bytes, but must have 1 to ${maxLength}.`,
});

export const badChecksum = (found: number, expected: number): Diagnosis => ({
  fault: 'checksum',
  message: `The checksum is ${hex(found)}, but the frame's bytes give ${hex(expected)}.`,
});

export const truncated: Diagnosis = { fault: 'truncated', message: 'A frame stops before its end.' };

export const malformed = (type: number, problem: string): Diagnosis => ({
  fault: 'malformed',
  message: `A frame of type ${hex(type)} (${frameTypeName(type)}) has a good checksum, but ${problem}.`,
});

export const otherMode = (apiMode: ApiMode): Diagnosis => ({
  fault: 'api-mode',
  message: `The radio seems to be in API ${apiMode} (AP=${apiMode}). Read it with API mode ${apiMode}, or change AP.`,
});

/** Counts a run of bytes outside any frame, and keeps only its start. */
export class NoiseRun {
  length = 0;
  private offset = 0;
  private sample: number[] = [];

  add(bytes: Uint8Array, offset: number): void {
    if (this.length === 0) this.offset = offset;
    this.length += bytes.length;
    this.sample.push(...bytes.subarray(0, NOISE_SAMPLE_BYTES - this.sample.length));
  }

  end(): Fault {
    const { offset, length, sample } = this;
    this.length = 0;
    this.sample = [];
    const message = `${length} ${length === 1 ? 'byte is' : 'bytes are'} outside any frame.`;
    return { fault: 'noise', offset, length, bytes: Buffer.from(sample), message };
  }
}
