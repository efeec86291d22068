export { describeWaspmoteFrame } from './describe';
export { decodeWaspmoteFragment, encodeWaspmoteFragments } from './fragments';
export type { WaspmoteFragment, WaspmotePacket } from './fragments';
export { decodeWaspmoteFrame, encodeWaspmoteFrame, splitWaspmoteFrame } from './frame';
export { WaspmoteReassembler } from './reassembler';
export type { WaspmoteReassemblerOptions, WaspmoteReassembly } from './reassembler';
export { waspmoteSensors } from './sensors';
export { WaspmoteSequenceCounter } from './sequence-counter';
export type { WaspmoteSequenceStep, WaspmoteSequenceTotals } from './sequence-counter';
export { decodeWaspmoteTinyFrame, encodeWaspmoteTinyFrames } from './tiny-frame';
export type {
  WaspmoteDecodeOptions,
  WaspmoteEncodeOptions,
  WaspmoteField,
  WaspmoteFieldInput,
  WaspmoteFrame,
  WaspmoteFrameInput,
  WaspmoteGeneration,
  WaspmoteOptions,
  WaspmoteReadings,
  WaspmoteSensor,
  WaspmoteTinyFrame,
  WaspmoteValueType,
} from './types';
