import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { estimateDistance, parseModel, plan, predict, presets, PropagationError } from '..';
import { failure, nonFinite } from '../fit/testing/surveys';
import { loadModel, readModel, saveModel } from './model-file';

const text = readFileSync(join(__dirname, 'fixtures/format-1.json'), 'utf8');
const sample = JSON.parse(text);
const folder = mkdtempSync(join(tmpdir(), 'model-'));
afterAll(() => rmSync(folder, { recursive: true }));

function load(contents) {
  writeFileSync(join(folder, 'site.json'), contents);
  return loadModel('site.json', folder);
}

test('a format 1 file opens and means what it always meant: never edit this sample', () => {
  const model = loadModel('fixtures/format-1.json', __dirname);
  expect(model).toEqual(sample);
  expect(predict(model, 10)).toEqual({ distanceM: 10, rssiDbm: -60, pathLossDb: 83, sigmaDb: 5, extrapolated: false });
  expect(predict(model, 1000)).toMatchObject({ rssiDbm: -135, sigmaDb: 2.5, extrapolated: true });
});

test.each(Object.keys(presets))('%s is saved and loaded unchanged', (name) => {
  saveModel(join(folder, 'saved.json'), loadModel(name));
  expect(loadModel(join(folder, 'saved.json'))).toEqual(presets[name]);
});

test.each([
  ['a byte-order mark and CRLF', `\ufeff${text.replaceAll('\n', '\r\n')}`],
  ['UTF-16LE', Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['UTF-16BE with no mark', Buffer.from(text, 'utf16le').swap16()],
  ['keys from a later release', JSON.stringify({ ...sample, later: true })],
])('a file with %s gives the same model', (_, contents) => expect(load(contents)).toEqual(sample));

const withSegment = (index, change) => ({
  ...sample,
  segments: sample.segments.with(index, { ...sample.segments[index], ...change }),
});

test.each([
  [{ ...sample, format: 2 }, 'NEWER_FORMAT', 'format 2'],
  [[], 'INVALID_MODEL', 'the model must be an object'],
  [{ ...sample, segments: [] }, 'INVALID_MODEL', 'segments must be a list'],
  [withSegment(0, { a: '-40' }), 'INVALID_MODEL', 'segments[0].a must be a number'],
  [withSegment(0, { upToM: null }), 'INVALID_MODEL', 'segments[0].upToM'],
  [withSegment(1, { upToM: 500 }), 'INVALID_MODEL', 'null on the last segment'],
  [withSegment(1, { fadingDb: -1 }), 'INVALID_MODEL', 'segments[1].fadingDb'],
  [{ ...sample, measuredRangeM: { min: 5, max: 1 } }, 'INVALID_MODEL', 'measuredRangeM.max'],
  [{ ...sample, linkBudget: { txPowerDbm: 2 } }, 'INVALID_MODEL', 'linkBudget.txGainDbi'],
  [{ format: 1, chosen: 'single', single: {} }, 'INVALID_MODEL', '--out'],
])('fault %# is named with its file and key', (value, code, message) => {
  expect(() => load(JSON.stringify(value))).toThrow(failure(code, message));
  expect(() => load(JSON.stringify(value))).toThrow(/^site\.json: /);
});

test('what is no model file gets one message that names the cause', () => {
  expect(() => load(' \n')).toThrow(failure('INVALID_MODEL', 'empty'));
  expect(() => load('distance_m,rssi_dbm\n')).toThrow(failure('INVALID_MODEL', 'propagation fit'));
  expect(() => load(' '.repeat(1_000_001))).toThrow(failure('INPUT_TOO_LARGE'));
  expect(() => loadModel(folder)).toThrow(failure('INVALID_MODEL', 'folder'));
  expect(() => loadModel('gone.json', folder)).toThrow(failure('FILE_NOT_FOUND', 'gone.json'));
  expect(() => loadModel('subruban', folder)).toThrow(failure('UNKNOWN_PRESET', 'Did you mean "suburban"?'));
  expect(() => loadModel('constructor', folder)).toThrow(failure('UNKNOWN_PRESET', 'file. The presets are'));
  expect(() => saveModel(join(folder, 'no/site.json'), sample)).toThrow(failure('FILE_UNWRITABLE', 'folder'));
});

describe('fuzzing gives a coded error, or a model whose every answer is finite', () => {
  function check(open) {
    let model;
    try {
      model = open();
    } catch (error) {
      expect(error).toBeInstanceOf(PropagationError);
      return expect(['INVALID_MODEL', 'NEWER_FORMAT']).toContain(error.code);
    }
    const answers = [predict(model, 50), plan(model, { distanceM: 500, spanM: 5000 }), estimateDistance(model, -70)];
    expect(nonFinite(answers)).toEqual([]);
  }
  const slotsOf = (value) =>
    Object.entries(value).flatMap(([key, entry]) => [
      [value, key],
      ...(entry && typeof entry === 'object' ? slotsOf(entry) : []),
    ]);

  test('with any value in any place', () => {
    const value = fc.oneof(fc.jsonValue({ maxDepth: 1 }), fc.double(), fc.double({ min: -50, max: 50 }));
    const property = fc.property(fc.array(fc.tuple(fc.nat(), value), { minLength: 1, maxLength: 2 }), (changes) => {
      const model = JSON.parse(text);
      const slots = slotsOf(model);
      for (const [at, replacement] of changes) slots[at % slots.length][0][slots[at % slots.length][1]] = replacement;
      check(() => parseModel(model));
    });
    fc.assert(property, { seed: 1, numRuns: 1500 });
  });

  test('with bytes cut out and put in', () => {
    const bytes = Buffer.from(text);
    const property = fc.property(fc.nat(bytes.length), fc.nat(4), fc.uint8Array({ maxLength: 3 }), (at, cut, added) => {
      check(() =>
        readModel('site.json', () => Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + cut)])),
      );
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
