import { START_DELIMITER } from '../api-frame';
import { Alarm, US_PER_SECOND, type Clock } from '../time/clock';
import type { Random } from '../time/random';
import { UNCONFIRMED } from '../unconfirmed';
import { BITS_PER_BYTE, readAtRate } from './wrong-rate';

const LONGEST_SLICE_BYTES = 128;

const lineTimeUs = (bytes: number, baudRate: number): number => (bytes * BITS_PER_BYTE * US_PER_SECOND) / baudRate;

/** Something wired to the module's serial pins. */
export interface UartPeer {
  /** Undefined for one that always matches the module, such as a socket. */
  readonly baudRate: number | undefined;
  /** Whether it waits for CTS before it sends. */
  usesFlowControl(): boolean;
  receive(bytes: Buffer): void;
  /** A peer with a UART of its own takes each byte here instead, as it crosses, with the rate at which it was sent. */
  receiveByte?: (byte: number, baudRate: number) => void;
  /** All that it wrote has crossed the line. */
  drained?(): void;
}

export interface UartFirmware {
  receive(bytes: Buffer, startedUs: number): void;
  /** How many bytes it could take now. 0 is CTS de-asserted. */
  inputRoom(): number;
}

export type SerialDirection = 'to-module' | 'to-host';

/** The serial line of one module. Bytes take their time in both directions. */
export class Uart {
  baudRate = 9600;
  readonly peers = new Set<UartPeer>();
  /** Sees every byte as it arrives at either end. */
  tap: ((direction: SerialDirection, bytes: Buffer) => void) | undefined;
  /** Written by peers and not yet across the line. */
  backlogBytes = 0;
  stalledUntilUs = 0;
  /** The chance of a flipped bit in each byte. */
  noise = { probability: 0, untilUs: 0 };

  private readonly writes: { bytes: Buffer; peer: UartPeer }[] = [];
  /** The part of the first write that is on the line. */
  private crossing: { slice: Buffer; baudRate: number; startUs: number } | undefined;
  private readonly inputEnd: Alarm;
  private readonly output: { bytes: Buffer; baudRate: number; readyUs: number }[] = [];
  private readonly outputEnd: Alarm;
  private outputBytes = 0;

  constructor(
    private readonly clock: Clock,
    private readonly firmware: UartFirmware,
    private readonly random: Random,
  ) {
    this.inputEnd = new Alarm(clock, () => this.finishInput());
    this.outputEnd = new Alarm(clock, () => this.finishOutput());
  }

  get byteUs(): number {
    return lineTimeUs(1, this.baudRate);
  }

  get isReceiving(): boolean {
    return this.inputEnd.isSet;
  }

  private get isBytewise(): boolean {
    for (const peer of this.peers) if (peer.receiveByte) return true;
    return false;
  }

  /** From a peer to the module. The bytes must not change afterwards. */
  write(bytes: Buffer, peer: UartPeer): void {
    if (bytes.length === 0) return;
    this.writes.push({ bytes, peer });
    this.backlogBytes += bytes.length;
    this.resumeInput();
  }

  /** From the module to its peers, after what is already queued. False if it does not fit, and is dropped whole. */
  send(bytes: Buffer, delayUs = 0): boolean {
    if (this.peers.size === 0) return true;
    if (this.outputBytes + bytes.length > UNCONFIRMED.outputBufferBytes) return false;
    this.enqueue(bytes, delayUs);
    return true;
  }

  /** Puts bytes on the line as if the module had sent them, whatever its state. */
  enqueue(bytes: Buffer, delayUs = 0): void {
    this.outputBytes += bytes.length;
    const chunk = { bytes, baudRate: this.baudRate, readyUs: this.clock.nowUs + delayUs };
    if (this.output.push(chunk) === 1) this.startOutput();
  }

  /** What a reset does to bytes not yet sent. */
  clearOutput(): void {
    this.outputEnd.cancel();
    this.output.length = this.outputBytes = 0;
  }

  /** What pulling the cable does to bytes that a peer has written. */
  clearInput(): void {
    this.inputEnd.cancel();
    this.writes.length = this.backlogBytes = 0;
  }

  /** Starts the next slice of input, if the line is free and the sender may go on. */
  resumeInput(): void {
    const write = this.writes[0];
    if (this.isReceiving || !write) return;
    // A slice ends where a frame may end, so that each frame takes effect when its own last byte is in.
    const { bytes } = write;
    const limit = Math.min(bytes.length, LONGEST_SLICE_BYTES);
    let end = 1;
    while (end < limit && bytes[end] !== START_DELIMITER) end++;
    const slice = end === bytes.length ? bytes : bytes.subarray(0, end);
    if (write.peer.usesFlowControl() && this.firmware.inputRoom() < slice.length) return;

    const baudRate = write.peer.baudRate ?? this.baudRate;
    const startUs = Math.max(this.clock.nowUs, this.stalledUntilUs);
    this.crossing = { slice, baudRate, startUs };
    this.inputEnd.setAt(startUs + lineTimeUs(slice.length, baudRate));
  }

  private finishInput(): void {
    if (this.clock.nowUs < this.stalledUntilUs) return this.resumeInput();
    const { slice, baudRate, startUs } = this.crossing!;
    const write = this.writes[0]!;
    this.backlogBytes -= slice.length;
    if (slice.length === write.bytes.length) this.writes.shift();
    else write.bytes = write.bytes.subarray(slice.length);
    const onLine = readAtRate(this.withNoise(slice), baudRate, this.baudRate);
    this.tap?.('to-module', onLine);
    this.firmware.receive(onLine, startUs);
    this.resumeInput();
    if (this.backlogBytes === 0) for (const peer of this.peers) peer.drained?.();
  }

  private startOutput(): void {
    const chunk = this.output[0]!;
    if (chunk.bytes.length > 1 && this.isBytewise) {
      this.output.unshift({ ...chunk, bytes: chunk.bytes.subarray(0, 1) });
      chunk.bytes = chunk.bytes.subarray(1);
    }
    const { bytes, baudRate, readyUs } = this.output[0]!;
    const startUs = Math.max(this.clock.nowUs, this.stalledUntilUs, readyUs);
    this.outputEnd.setAt(startUs + lineTimeUs(bytes.length, baudRate));
  }

  private finishOutput(): void {
    if (this.clock.nowUs < this.stalledUntilUs) return this.startOutput();
    const { bytes, baudRate } = this.output.shift()!;
    this.outputBytes -= bytes.length;
    if (this.output.length > 0) this.startOutput();
    const onLine = this.withNoise(bytes);
    this.tap?.('to-host', onLine);
    for (const peer of this.peers) {
      if (peer.receiveByte) for (const byte of onLine) peer.receiveByte(byte, baudRate);
      else peer.receive(readAtRate(onLine, baudRate, peer.baudRate ?? baudRate));
    }
  }

  private withNoise(bytes: Buffer): Buffer {
    const { probability, untilUs } = this.noise;
    if (this.clock.nowUs >= untilUs) return bytes;
    const flip = (byte: number): number =>
      this.random.uniform() < probability ? byte ^ (1 << this.random.below(8)) : byte;
    return Buffer.from(Uint8Array.from(bytes, flip));
  }
}
