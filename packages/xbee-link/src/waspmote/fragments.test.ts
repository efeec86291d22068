import fc from 'fast-check';
import { WaspmoteReassembler, decodeWaspmoteFragment, encodeWaspmoteFragments } from '.';

const source = { sourceType: 'address16', sourceId: 'ABCD' } as const;
/** Three data bytes in the first fragment, four in the later ones. */
const fragmentsOf = (data) => encodeWaspmoteFragments({ ...source, data }, { maxBytes: 9 }).map(decodeWaspmoteFragment);
const outcomes = (packets) => packets.map(({ data, complete }) => `${data}${complete ? '' : '?'}`);
const feed = (fragments, reassembler = new WaspmoteReassembler()) =>
  outcomes(fragments.flatMap((fragment) => reassembler.push('radio', fragment, 0)));

test('fragments count down, and only the first has the mark', () => {
  const fragments = encodeWaspmoteFragments({ ...source, data: 'abcdefgh' }, { maxBytes: 9 });
  expect(fragments.map((bytes) => bytes.toString('hex'))).toEqual([
    '52032300abcd616263',
    '520200abcd64656667',
    '520100abcd68',
  ]);
});

test.each(['', '5201', '520123', '52012303abcd', '52002300abcd', '52012300ab', `52012302${'61'.repeat(21)}23`])(
  '%j has no header',
  (hex) => expect(decodeWaspmoteFragment(Buffer.from(hex, 'hex'))).toBeUndefined(),
);

test('the encoder refuses a bad source, and more than 255 fragments', () => {
  expect(() => encodeWaspmoteFragments({ ...source, sourceId: 'ABC', data: '' })).toThrow(
    /sourceId must be 4 hex digits/,
  );
  expect(() => fragmentsOf('x'.repeat(1020))).toThrow(expect.objectContaining({ code: 'WASPMOTE_FRAME_TOO_LONG' }));
});

describe('reassembly', () => {
  const [a3, a2, a1] = fragmentsOf('abcdefgh');
  const [b3, b2, b1] = fragmentsOf('ABCDEFGH');

  test.each([
    ['ignores a repeated fragment', [a3, a3, a2, a2, a1], ['abcdefgh']],
    ['gives the start of a packet with a gap', [a3, a1], ['abc?']],
    ['gives up a packet when the next begins', [a3, a2, b3, b2, b1], ['abcdefg?', 'ABCDEFGH']],
    ['does not splice packets that lost their ends', [a3, a2, b2, b1], ['abcdefg?', '?']],
  ])('%s', (_, fragments, expected) => expect(feed(fragments)).toEqual(expected));

  test('keeps apart two radios that claim one source ID', () => {
    const reassembler = new WaspmoteReassembler();
    const packets = [a3, b3, a2, b2, a1, b1].flatMap((fragment, index) =>
      reassembler.push(`radio ${index % 2}`, fragment, 0),
    );
    expect(outcomes(packets)).toEqual(['abcdefgh', 'ABCDEFGH']);
  });

  test('waits 7 s for the next fragment', () => {
    const reassembler = new WaspmoteReassembler();
    reassembler.push('radio', a3, 1000);
    expect(reassembler.flush(8000)).toEqual([]);
    expect(outcomes(reassembler.push('radio', b2, 8001))).toEqual(['abc?']);
    expect(outcomes(reassembler.flush())).toEqual(['?']);
  });

  test('gives up the stalest packet, or an oversize one, to stay within its limits', () => {
    const reassembler = new WaspmoteReassembler({ maxOpenPackets: 2 });
    const packets = ['x', 'y', 'z'].flatMap((sender) => reassembler.push(sender, a3, 0));
    expect(packets).toMatchObject([{ sender: 'x', complete: false }]);
    expect(feed([a3, a2], new WaspmoteReassembler({ maxPacketBytes: 5 }))).toEqual(['abcdefg?']);
  });

  test('restores any packet at any limit', () => {
    const sources = fc.constantFrom(
      source,
      { sourceType: 'address64', sourceId: '0013A20023232323' },
      { sourceType: 'name', sourceId: 'shed' },
    );
    const property = fc.property(
      sources,
      fc.uint8Array({ maxLength: 250, size: 'max' }),
      fc.integer({ min: 13, max: 92 }),
      (from, data, maxBytes) => {
        const reassembler = new WaspmoteReassembler();
        const payloads = encodeWaspmoteFragments({ ...from, packetId: 0x23, data }, { maxBytes });
        expect(payloads.slice(0, -1).every(({ length }) => length === maxBytes)).toBe(true);
        expect(payloads.flatMap((payload) => reassembler.push('radio', decodeWaspmoteFragment(payload), 0))).toEqual([
          { ...from, sender: 'radio', packetId: 0x23, data: Buffer.from(data), complete: true },
        ]);
      },
    );
    fc.assert(property, { seed: 3 });
  });
});
