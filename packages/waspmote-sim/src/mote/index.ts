export type { BatteryReport } from './battery';
export type {
  Board,
  BoardFrame,
  BoardFrameOptions,
  BoardGeneration,
  BoardHeaderOptions,
  BoardPacket,
  BoardPayload,
  BoardRadio,
  BoardSendOptions,
  BoardSendResult,
  SensorValue,
  Sketch,
} from './board';
export type { SensorNoise, SensorSource, SketchConfig } from './sketch-config';
