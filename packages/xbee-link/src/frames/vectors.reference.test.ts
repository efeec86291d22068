import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { encodeFrame } from '.';
import { jsonLines, runMain } from '../cli/testing/run-main';
import { bytes, cut, decodeAll, framesOf } from './testing/wire';

const vectors = JSON.parse(readFileSync(join(process.env.REFERENCE_DIR, 'vectors/xbee-frames.json'), 'utf8'));
const corrected = vectors.malformed.filter((v) => v.correctedHex).map((v) => ({ ...v, hex: v.correctedHex }));
const BYTE_FIELDS = ['data', 'parameter', 'value', 'key'];

const toFrame = (fields) =>
  Object.fromEntries(
    Object.entries(fields).map(([name, value]) => [name, BYTE_FIELDS.includes(name) ? bytes(value) : value]),
  );

describe.each([...vectors.frames, ...corrected])('$id', ({ hex, apiMode, fields }) => {
  test('decodes to its published fields, whole or byte by byte', () => {
    expect(decodeAll(bytes(hex), apiMode)).toEqual([toFrame(fields)]);
    expect(decodeAll(cut(bytes(hex), [1]), apiMode)).toEqual([toFrame(fields)]);
  });

  test('encodes to its published bytes', () => {
    expect(encodeFrame(toFrame(fields), { apiMode })).toEqual(bytes(hex));
  });

  test('is printed by decode --json, from hex or raw bytes, with or without its mode', async () => {
    for (const input of [hex, bytes(hex)]) {
      for (const mode of [[], ['--api-mode', String(apiMode)]]) {
        expect(jsonLines((await runMain(['decode', '-', '--json', ...mode], input)).stdout)).toEqual([fields]);
      }
    }
  });
});

test('decode --json reads all the vectors from one file, although their modes differ', async () => {
  const { stdout } = await runMain(['decode', '-', '--json'], vectors.frames.map(({ hex }) => hex).join('\n'));
  expect(jsonLines(stdout)).toEqual(vectors.frames.map(({ fields }) => fields));
});

test.each(vectors.malformed)('$id is refused', async ({ hex, apiMode }) => {
  expect(framesOf(decodeAll(bytes(hex), apiMode))).toEqual([]);
  const printed = jsonLines((await runMain(['decode', '-', '--json'], hex)).stdout);
  expect(printed[0]).toMatchObject({ fault: expect.any(String), offset: 0 });
  expect(printed.filter((line) => !line.fault)).toEqual([]);
});
