import { type Endpoints, FAMILIES, encodeWaspmoteFragments } from 'xbee-link';
import { Address, TransmitOption } from '../../api-frame';
import { SimulationError } from '../../errors';
import { US_PER_MS } from '../../time/clock';
import { type Duration, toMs } from '../../time/duration';
import type { Procedure } from '../../time/procedure';
import { UNICAST_LIMIT_BYTES } from '../generations';
import type { BoardHeaderOptions, BoardPacket, BoardPayload, BoardSendOptions, BoardSendResult } from './board';
import type { MoteParts } from './parts';
import type { Processor } from './processor';
import type { RadioPort } from './radio-port';

const AT_SILENCE_MS = 50;
const WAKE_MS = 50;
const FRAGMENT_PAUSE_MS = 50;
const SEND_FRAME_ID = 1;

/** Libelium's XBee ZigBee library, for one boot. */
export class XBeeLibrary {
  /** The library's own record of EE. It starts as off, and the radio is never asked. */
  private encrypted = false;

  constructor(
    private readonly parts: MoteParts,
    private readonly processor: Processor,
    private readonly port: RadioPort,
  ) {}

  *on(): Procedure {
    const { radioPower, generation } = this.parts;
    if (!this.processor.halted) radioPower.set(true);
    yield* this.processor.wait(radioPower.onSinceUs + generation.radioStartMs * US_PER_MS - this.processor.clock.nowUs);
  }

  off(): void {
    if (!this.processor.halted) this.parts.radioPower.set(false);
    this.port.close();
  }

  sleep(): void {
    if (!this.processor.halted) this.parts.hardware.radio.setSleepPin(true);
  }

  *wake(): Procedure {
    if (!this.processor.halted) this.parts.hardware.radio.setSleepPin(false);
    yield* this.processor.wait(WAKE_MS * US_PER_MS);
  }

  *waitForJoin({ timeout, interval = 2000 }: { timeout?: Duration; interval?: Duration } = {}): Procedure<boolean> {
    const { clock } = this.processor;
    const intervalUs = toMs(interval) * US_PER_MS;
    const deadlineUs = timeout === undefined ? Infinity : clock.nowUs + toMs(timeout) * US_PER_MS;
    while ((yield* this.at('AI'))?.[0] !== 0) {
      if (clock.nowUs >= deadlineUs) return false;
      yield* this.processor.wait(Math.min(intervalUs, deadlineUs - clock.nowUs));
    }
    return true;
  }

  *at(command: string, value?: number | string | Uint8Array): Procedure<Buffer | undefined> {
    const name = command.toUpperCase();
    const parameter = typeof value === 'number' ? bigEndian(value) : Buffer.from(value ?? '');
    const reply = yield* this.port.command(
      name,
      parameter,
      name === 'DB' ? this.parts.generation.rssiSilenceMs : AT_SILENCE_MS,
    );
    if (name === 'EE' && reply) this.encrypted = (parameter.length > 0 ? parameter : reply).at(-1) === 1;
    return reply;
  }

  *readRssi(): Procedure<number | undefined> {
    const magnitude = (yield* this.at('DB'))?.at(-1);
    return magnitude ? -magnitude : undefined;
  }

  *send(destination: string, payload: BoardPayload, options: BoardSendOptions = {}): Procedure<BoardSendResult> {
    const { generation, generationName, hardware, randoms } = this.parts;
    const { retries = generation.retries, apsEncryption = false, endpoints } = options;
    checkWholeNumber('retries', retries, 0, 10);
    if (endpoints && hardware.radio.isSeries1)
      throw new SimulationError('INVALID_SKETCH_ARGUMENT', 'A Series 1 radio has no endpoints.');
    if (endpoints) checkEndpoints(endpoints);
    const address = this.parts.resolveDestination(destination);
    let data = toBytes(payload);
    // The library applies the unicast limit to broadcasts too.
    const limit = this.payloadLimit(false, apsEncryption);
    if (data.length > limit) {
      const refuses = generationName === 'v1.1';
      this.parts.noticeOnce(
        `The library ${refuses ? 'refuses' : 'cuts off'} data beyond ${limit} bytes, and the sketch sent more.`,
      );
      if (refuses) return { ok: false, deliveryStatus: undefined, attempts: 0 };
      data = data.subarray(0, limit);
    }
    if (!this.processor.halted) hardware.announcePacket(1);
    for (let attempts = 1; ; attempts++) {
      const deliveryStatus = yield* this.transmit(SEND_FRAME_ID, address, apsEncryption, data, endpoints);
      if (deliveryStatus === 0) return { ok: true, deliveryStatus, attempts };
      if (generationName !== 'v1.1') yield* this.processor.wait((100 + randoms('retry').below(400)) * US_PER_MS);
      if (attempts > retries) return { ok: false, deliveryStatus, attempts };
    }
  }

  *sendWithHeader(
    destination: string,
    payload: BoardPayload,
    options: BoardHeaderOptions = {},
  ): Procedure<BoardSendResult> {
    const { packetId = 0x52, source = { type: 'address16', id: '5678' }, apsEncryption = false } = options;
    checkWholeNumber('packetId', packetId, 1, 255);
    const address = this.parts.resolveDestination(destination);
    const fragments = encodeWaspmoteFragments(
      { packetId, sourceType: source.type, sourceId: source.id, data: toBytes(payload) },
      { maxBytes: this.payloadLimit(address === Address.Broadcast64, apsEncryption) },
    );
    if (!this.processor.halted) this.parts.hardware.announcePacket(fragments.length);
    for (const [index, fragment] of fragments.entries()) {
      if (index > 0) yield* this.processor.wait(FRAGMENT_PAUSE_MS * US_PER_MS);
      const deliveryStatus = yield* this.transmit(packetId, address, apsEncryption, fragment);
      if (deliveryStatus !== 0) return { ok: false, deliveryStatus, attempts: index + 1 };
    }
    return { ok: true, deliveryStatus: 0, attempts: fragments.length };
  }

  receive(timeout: Duration): Procedure<BoardPacket | undefined> {
    return this.port.nextPacket(toMs(timeout));
  }

  private transmit(
    frameId: number,
    address: string,
    apsEncryption: boolean,
    data: Buffer,
    endpoints?: Endpoints,
  ): Procedure<number | undefined> {
    const options = apsEncryption ? TransmitOption.Encrypted : 0;
    return this.port.transmit(
      { frameId, dest64: address, options, data, endpoints },
      this.parts.generation.statusTimeoutMs,
    );
  }

  private payloadLimit(isBroadcast: boolean, apsEncryption: boolean): number {
    if (this.parts.hardware.radio.isSeries1)
      return FAMILIES['802.15.4-s1'].payloadBytes.unicast[this.encrypted ? 'encrypted' : 'plain'];
    const securityBytes = this.encrypted ? 18 + (apsEncryption ? 4 : 0) : 0;
    return UNICAST_LIMIT_BYTES + (isBroadcast ? 8 : 0) - securityBytes;
  }
}

function toBytes(payload: BoardPayload): Buffer {
  if (Buffer.isBuffer(payload)) return payload;
  if (typeof payload === 'string' || ArrayBuffer.isView(payload)) return Buffer.from(payload);
  if (typeof payload?.bytes === 'function') return payload.bytes();
  throw new SimulationError('INVALID_SKETCH_ARGUMENT', 'Give a destination, then a frame, bytes or text to send.');
}

function bigEndian(value: number): Buffer {
  checkWholeNumber('An AT value', value, 0, Number.MAX_SAFE_INTEGER);
  const digits = value.toString(16);
  return Buffer.from(digits.length % 2 ? `0${digits}` : digits, 'hex');
}

function checkEndpoints({ sourceEndpoint, destEndpoint, clusterId, profileId }: Endpoints): void {
  checkWholeNumber('sourceEndpoint', sourceEndpoint, 0, 0xff);
  checkWholeNumber('destEndpoint', destEndpoint, 0, 0xff);
  checkWholeNumber('clusterId', clusterId, 0, 0xffff);
  checkWholeNumber('profileId', profileId, 0, 0xffff);
}

function checkWholeNumber(name: string, value: number, lowest: number, highest: number): void {
  if (Number.isInteger(value) && value >= lowest && value <= highest) return;
  throw new SimulationError(
    'INVALID_SKETCH_ARGUMENT',
    `${name} must be a whole number from ${lowest} to ${highest}, but it is ${value}.`,
  );
}
