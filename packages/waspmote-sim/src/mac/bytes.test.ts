import { bytes, hex } from '../testing/bench';
import { ByteWriter } from './bytes';

test('writers that are open together keep their own fields, and no later one changes them', () => {
  const results = Array.from({ length: 1000 }, (_, index) => {
    const outer = new ByteWriter().uint16(index);
    const inner = new ByteWriter().address64('0013A200C0FFEE01');
    const finished = index % 2 ? [inner.finish(), outer.uint8(7).finish()] : [outer.uint8(7).finish(), inner.finish()];
    return finished.sort((a, b) => a.length - b.length);
  });
  expect(results.map(([outer, inner]) => [outer!.readUInt16LE(), outer![2], hex(inner!)])).toEqual(
    results.map((_, index) => [index, 7, '01EEFFC000A21300']),
  );
});

test("a writer refuses to run into the next one's room", () => {
  const [full, next] = [new ByteWriter().bytes(Buffer.alloc(512)), new ByteWriter().uint8(1)];
  expect(() => full.uint8(2)).toThrow('longer than 512 bytes');
  expect(next.finish()).toEqual(bytes('01'));
});
