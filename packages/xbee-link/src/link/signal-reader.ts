import { AtStatus, FrameType } from '../frames/codes';
import type { ReplyFrame } from './replies';
import type { Interruption } from './request-error';
import type { Request, Requests } from './requests';
import type { NoRssiReason, SignalStrength } from './types';

const NO_PARAMETER = Buffer.alloc(0);
const AMBIGUOUS: readonly NoRssiReason[] = ['overtaken', 'own-traffic', 'line-damage'];

export const lastHop = (magnitude: number): SignalStrength =>
  magnitude === 0 ? noSignal('zero') : { rssiDbm: -magnitude, rssiStatus: 'last-hop', noRssiReason: null };

export const noSignal = (noRssiReason: NoRssiReason): SignalStrength => ({
  rssiDbm: null,
  rssiStatus: AMBIGUOUS.includes(noRssiReason) ? 'ambiguous' : 'unavailable',
  noRssiReason,
});

/** Waits for the strength of one reception. */
type Claimant = (strength: SignalStrength) => void;

/**
 * Ties DB to receptions. The radio keeps one value, of whatever it received last, and its output is first in, first
 * out. So the value is a reception's own if it was asked for afterwards and nothing was seen between the two.
 * Only the newest reception can be waiting, which keeps packets in order with no queue.
 */
export class SignalReader implements Request {
  readonly frame: Request['frame'] = { type: FrameType.AtCommand, frameId: 0, command: 'DB', parameter: NO_PARAMETER };
  readonly airMs = 0;
  readonly extendsTimeout = false;

  private waiting: Claimant | undefined;
  /** The claimant whose DB query is under way. */
  private asking: Claimant | undefined;

  constructor(
    private readonly requests: Requests,
    private readonly commandType: () => typeof FrameType.AtCommand | typeof FrameType.QueuedAtCommand,
    readonly timeoutMs: number,
  ) {}

  /** Calls `claimant` once, with the strength of the reception that has just been seen. */
  claim(claimant: Claimant): void {
    if (this.requests.onAir) claimant(noSignal('own-traffic'));
    else this.waiting = claimant;
  }

  /** The same for the reply to a request, which still counts as on the air while it is being handled. */
  claimReply(claimant: Claimant): void {
    this.waiting = claimant;
  }

  /** Something happened after which DB cannot be credited to the reception that is waiting. */
  giveUp(reason: NoRssiReason): void {
    if (this.waiting) this.settle(noSignal(reason));
  }

  /** Call it when all the bytes at hand have been handled, as they may hold a newer reception. */
  ask(): void {
    if (!this.waiting || this.asking || !this.requests.canWrite) return;
    if (this.requests.onAir) return this.giveUp('own-traffic');
    this.asking = this.waiting;
    this.frame.type = this.commandType();
    this.requests.writeNow(this);
  }

  onReply(reply: ReplyFrame): void {
    if (!this.finishAsking() || reply.type !== FrameType.AtResponse) return;
    const isReading = reply.status === AtStatus.Ok && reply.value.length === 1;
    this.settle(isReading ? lastHop(reply.value[0]!) : noSignal('no-reply'));
  }

  onInterrupted(code: Interruption): void {
    if (this.finishAsking()) this.giveUp(code === 'TIMEOUT' ? 'no-reply' : 'port-lost');
    else this.ask();
  }

  /** Returns whether the query was for the reception that is waiting now. */
  private finishAsking(): boolean {
    const isCurrent = this.asking === this.waiting;
    this.asking = undefined;
    return isCurrent;
  }

  private settle(strength: SignalStrength): void {
    const claimant = this.waiting;
    this.waiting = undefined;
    claimant?.(strength);
  }
}
