// The classic pcap format with link type 283, IEEE 802.15.4 TAP, which gives each frame its channel and signal.
import { Observable, share } from 'rxjs';
import type { Air } from '../air/air';
import { linkQuality } from '../air/error-rate';
import { ByteWriter } from '../mac/bytes';
import { frameCheckSequence } from '../mac/frames';
import { US_PER_SECOND, type Clock } from '../time/clock';

const MICROSECOND_MAGIC = 0xa1b2c3d4;
const VERSION = [2, 4];
const LONGEST_RECORD_BYTES = 0xffff;
const LINK_TYPE = 283;

const Field = { FcsKind: 0x00, Rssi: 0x01, Channel: 0x03, Lqi: 0x0a } as const;
const FCS_OF_16_BITS = 1;
const TAP_PREAMBLE_BYTES = 4;

export function pcapHeader(): Buffer {
  const [timeZone, accuracy] = [0, 0];
  const writer = new ByteWriter().uint32(MICROSECOND_MAGIC).uint16List(VERSION).uint32(timeZone).uint32(accuracy);
  return writer.uint32(LONGEST_RECORD_BYTES).uint32(LINK_TYPE).finish();
}

/** A field of the TAP header, which is padded to a multiple of four bytes. */
function field(type: number, value: ArrayLike<number>): Buffer {
  const paddingBytes = 4 * Math.ceil(value.length / 4) - value.length;
  return new ByteWriter().uint16(type).uint16(value.length).bytes(value).finish(Buffer.alloc(paddingBytes));
}

function signalFields(rssiDbm: number, noiseDbm: number): Buffer[] {
  const rssi = Buffer.alloc(4);
  rssi.writeFloatLE(rssiDbm);
  return [field(Field.Rssi, rssi), field(Field.Lqi, [linkQuality(rssiDbm - noiseDbm)])];
}

function record(timeUs: number, channel: number, frame: Buffer, signal: Buffer[]): Buffer {
  const fields = Buffer.concat([
    field(Field.FcsKind, [FCS_OF_16_BITS]),
    field(Field.Channel, [channel, 0, 0]),
    ...signal,
  ]);
  const tap = new ByteWriter()
    .uint16(0)
    .uint16(TAP_PREAMBLE_BYTES + fields.length)
    .bytes(fields);
  const body = tap.bytes(frame).uint16(frameCheckSequence(frame)).finish();
  const time = new ByteWriter().uint32(Math.floor(timeUs / US_PER_SECOND)).uint32(timeUs % US_PER_SECOND);
  return time.uint32(body.length).uint32(body.length).finish(body);
}

/** A pcap file in pieces: its header, and then a record for each frame on any channel as it starts. */
export function capture(air: Air, clock: Clock): Observable<Buffer> {
  const records$ = new Observable<Buffer>((subscriber) => {
    air.sniffer = ({ sender, startUs, channel }, bytes, receiver) => {
      const rssiDbm = receiver ? air.links.meanRssiDbm(sender, receiver) : -Infinity;
      const signal = receiver && rssiDbm > -Infinity ? signalFields(rssiDbm, receiver.noiseDbm) : [];
      // In an event of its own, so that a subscriber may change the simulation.
      clock.at(startUs, () => subscriber.next(record(startUs, channel, bytes.toBuffer(), signal)));
    };
    return () => (air.sniffer = undefined);
  }).pipe(share());
  return new Observable((subscriber) => {
    subscriber.next(pcapHeader());
    return records$.subscribe(subscriber);
  });
}
