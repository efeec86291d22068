import { Readable } from 'node:stream';
import { FrameDecoderStream } from '.';
import { bytes, cut } from './testing/wire';

const GOOD = '7E 00 02 8A 06 6F';
const kinds = (items) => items.map((item) => item.fault ?? item.type);

afterEach(() => jest.useRealTimers());

test('damage does not end the stream, and its end is a flush', async () => {
  const chunks = cut(bytes(`7E 00 02 8A 06 00 ${GOOD} 7E 01 00 ${GOOD}`), [5]);
  const items = await Readable.from(chunks).pipe(new FrameDecoderStream()).toArray();
  expect(kinds(items)).toEqual(['checksum', 0x8a, 'truncated', 0x8a]);
});

test('quietMs frees held frames only once the line is quiet, and leaves no timer', () => {
  jest.useFakeTimers();
  const stream = new FrameDecoderStream({ quietMs: 100 });
  stream.write(bytes('7E 01 00'));
  jest.advanceTimersByTime(99);
  stream.write(bytes(GOOD));
  jest.advanceTimersByTime(99);
  expect(stream.readableLength).toBe(0);
  jest.advanceTimersByTime(1);
  expect(kinds([stream.read(), stream.read()])).toEqual(['truncated', 0x8a]);

  stream.write(bytes('7E'));
  stream.destroy();
  jest.runAllTicks();
  expect(jest.getTimerCount()).toBe(0);
});
