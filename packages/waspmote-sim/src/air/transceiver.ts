import type { LossReason } from '../trace/loss';
import type { Tag } from '../trace/tag';
import type { Span } from './span';

/** How well a frame was heard. */
export interface Signal {
  rssiDbm: number;
  lqi: number;
}

/**
 * Whom a frame's header names: a PAN ID and a short address packed by `shortAddressee`, or a 64-bit address in hex.
 * A radio chip drops the frames that name another, so the air offers a frame only to the radios that it names.
 */
export type Addressee = number | string;

export const shortAddressee = (panId: number, address16: number): number => (panId << 16) | address16;

/** A MAC frame, without the frame check sequence that the radio adds. */
export interface AirFrame {
  readonly bytes: Span;
  /** Undefined for a frame to all. */
  readonly addressee: Addressee | undefined;
  readonly wantsAck: boolean;
  readonly tag: Tag | undefined;
}

export interface TransceiverListener {
  receive(bytes: Span, signal: Signal, tag: Tag | undefined): void;
  /** A poll from this short address has been left off the air. Answers false if it has to be sent after all. */
  polledSilently(address16: number): boolean;
}

/** A node's radio chip, which is its only way to any other node. */
export interface Transceiver {
  listener: TransceiverListener | undefined;
  /** The time that it has spent sending frames, and receiving those that arrived. */
  readonly sendingUs: number;
  readonly receivingUs: number;
  /** False for an end device, which gets broadcasts from its parent alone. */
  hearsBroadcasts: boolean;
  readonly channel: number;
  tune(channel: number): void;
  listen(isListening: boolean): void;
  setShortAddress(addressee: number | undefined): void;
  isChannelBusy(thresholdDbm?: number): boolean;
  energyDbm(channel: number): number;
  /**
   * `resends` counts the times that the same frame has just been sent. `done` is called when it has left, or if it asks
   * for an acknowledgement, when that has come or has been waited for in vain.
   */
  transmit(frame: AirFrame, resends: number, done: (ack: Span | undefined) => void): void;
  /** Answers the frame that is being received, after the turnaround time and with no channel check. */
  acknowledge(bytes: Span): void;
  /** Cuts off what it is sending. */
  abort(): void;
  /** Tells the trace of a frame that was given up before it could be sent. */
  reportUnsent(frame: Pick<AirFrame, 'addressee' | 'tag'>, loss: LossReason): void;

  // The rest lets a quiet network stay off the air. See `IdleTraffic`.

  /** Whether a link status that says nothing new may be left out now. */
  readonly isNetworkAtRest: boolean;
  readonly sendsIdleTraffic: boolean;
  /** Something has changed that link status messages would find out. */
  noteNetworkChange(): void;
  /** Calls back once, when any node next notes a change. Undefined withdraws the request. */
  onNextNetworkChange(action: (() => void) | undefined): void;
  /** Leaves polls off the air for as long as they would collect nothing, and then calls back. False if they would. */
  suspendPolls(parent: Addressee, resume: () => void): boolean;
  endSuspendedPolls(): void;
  hasSuspendedPollsFrom(address16: number): boolean;
  /** A child's polls would no longer be idle. */
  resumePollsFrom(address16: number): void;
}
