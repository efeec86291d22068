export { SimulationError } from './errors';

export { createSimulation } from './simulation/create';
export type { PortOptions, Simulation, SimulationOptions } from './simulation/simulation';
export type { LinkState, NodeState, Summary } from './simulation/state';
export type {
  HopTrace,
  Notice,
  NoticeCode,
  PacketKind,
  PacketTrace,
  SerialChunk,
  TraceEvent,
} from './simulation/trace';
export type { LossReason } from './network/loss';

export { loadScenario } from './scenario/load';
export { ScenarioError } from './scenario/mistake';
export type * from './scenario/types';
export type { RadioName } from './air/radios';
export type { Position } from './air/station';
export type { Duration } from './time/duration';

export * from './mote';
