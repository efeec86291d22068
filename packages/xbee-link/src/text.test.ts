import { csvCell, describeBytes, safeJson, safeText } from './text';

test('nothing that a terminal obeys gets through, and ordinary text does', () => {
  expect(safeText('a\x1b[2J\r\n\x9b\u202e\u{e0001}')).toBe('a\\x1B[2J\\x0D\\x0A\\x9B\\u202E\\uDB40\\uDC01');
  expect(safeText('São Paulo 温度')).toBe('São Paulo 温度');
});

test('JSON has no raw controls, reads back the same, and shows bytes as hex', () => {
  const json = safeJson({ name: '\x1b\x7f\x9b\u2028\u{e0001}', data: Buffer.from([0xab]), more: new Uint8Array([1]) });
  expect(json).toMatch(/^[ -~]+$/);
  expect(JSON.parse(json)).toEqual({ name: '\x1b\x7f\x9b\u2028\u{e0001}', data: 'AB', more: '01' });
});

test.each([
  ['=1+1', "'=1+1"],
  [' @SUM(A1)', "' @SUM(A1)"],
  ['-2', "'-2"],
  ['\t=1', '\\x09=1'],
  ['a,"b"', '"a,""b"""'],
  ['a;=1', '"a;=1"'],
])('the cell %j stays text', (text, cell) => {
  expect(csvCell(text)).toBe(cell);
});

test('a payload is quoted if it is text, and otherwise hex', () => {
  expect(describeBytes(Buffer.from('hi\r\n'))).toBe('"hi\\r\\n"');
  expect(describeBytes(Buffer.from('\x1b[2J'))).toBe('1B5B324A');
});
