import { byDistance, readFiles, readText, refusal, rows, skippedLines, SURVEY } from './testing/read';

const STATIONS = [2.5, 10, 40];
const comma = (value) => String(value).replace('.', ',');
const sections = (heading, line = String) =>
  STATIONS.flatMap((distanceM) => [heading(distanceM), ...SURVEY[distanceM].map((each) => line(each))]).join('\n');
const files = (content) => Object.fromEntries(STATIONS.map((at) => [`${at}m.txt`, content(SURVEY[at], at)]));
const plain = sections((d) => `Distance: ${d} m`);

describe('a list in sections', () => {
  test.each([
    ['bare readings', plain],
    [
      'labelled readings',
      sections(
        (d) => `\nDistancia = ${comma(d)} metros`,
        (r) => `Node A: ${r}`,
      ),
    ],
    [
      'drawn headings',
      `Survey of 3 May\n${sections(
        (d) => `--- ${d}m ---`,
        (r) => `RSSI: ${r} dBm`,
      )}`,
    ],
    ['headings with a remark', sections((d) => `Distance ${d} m (line of sight)`)],
    [
      'magnitudes',
      sections(
        (d) => `# distance ${d}`,
        (r) => -r,
      ),
    ],
    [
      'cells of a sheet',
      sections(
        (d) => `Distância (cm);${d * 100}`,
        (r) => `${r};`,
      ),
    ],
    ['a heading for every reading', rows((d, r) => `Distance: ${d}\nRSSI: ${r}`)],
  ])('%s', async (_, text) => {
    const result = await readText(text);
    expect(byDistance(result)).toEqual(SURVEY);
    expect(result).toMatchObject({ skipped: [], tables: [{ distance: { from: 'headings' } }] });
  });

  test('a second heading is found beyond the rows that are sampled, and wins over the name', async () => {
    const result = await readFiles({ 'to 90m.txt': `10 m\n${'-45\n'.repeat(1500)}20 m\n-51\n` });
    expect(byDistance(result)).toEqual({ 10: Array(1500).fill(-45), 20: [-51] });
  });

  test('--rows keeps the heading above them', async () => {
    expect(byDistance(await readText(plain, { rows: '6-8' }))).toEqual({ 10: [-46], 40: [-58] });
  });

  test('a lone heading gives the distance only if the name does not', async () => {
    const result = await readFiles({ 'a.txt': 'Distance: 10 m\n-45', '20m.txt': 'Distance: 10 m\n-51' });
    expect(byDistance(result)).toEqual({ 10: [-45], 20: [-51] });
  });

  test.each([
    ['distances under their readings', rows((d, r) => `RSSI: ${r}\nDistance: ${d}`), 'before the first distance'],
    ['a heading of another kind', `${plain}\nStation 4, at 80 m\n-66`, 'on line 10 may give a new distance'],
  ])('%s: refused', async (_, text, words) => {
    await expect(readText(text)).rejects.toMatchObject(refusal('AMBIGUOUS_LAYOUT', words));
  });

  test('a distance in the title of a table with no header is no heading', async () => {
    expect(byDistance(await readText(`Distance up to 40 m\n${rows((d, r) => `${d},${r}`)}`))).toEqual(SURVEY);
  });

  test('a row that lacks its RSSI is no heading', async () => {
    const result = await readText(`${rows((d, r) => `${d} m,${r}`)}80 m,\n90 m,`);
    expect([byDistance(result), skippedLines(result)]).toEqual([SURVEY, { 'no-rssi': [7, 8] }]);
  });
});

describe('a list for each distance', () => {
  test.each([
    ['along one line', (rssi) => rssi.join(', '), []],
    ['with a node called D', ([first, second]) => `C: ${-first}\nD: ${-second}`, []],
    ['with a quoted payload', (rssi) => rssi.map((r) => `Received 'hello 3' with RSSI ${r}`).join('\n'), []],
    ['among other measures', (rssi) => rssi.map((r) => `RSSI: ${r} dBm\nSNR: -3.5 dB`).join('\n'), ['other-measure']],
    ['among sensor values', (rssi) => rssi.map((r) => `RSSI: ${-r}\nHumidity: 23`).join('\n'), ['other-measure']],
    ['between notes', (rssi) => `Tx power: -5 dBm\n${rssi.join('\n')}\nAverage: -44.5`, ['summary']],
  ])('%s', async (_, content, reasons) => {
    const result = await readFiles(files(content));
    expect([byDistance(result), Object.keys(skippedLines(result))]).toEqual([SURVEY, reasons]);
  });
});

test.each([
  ['in other words', 'n,10 m,20 m\n1,-45,-51\n2,-46,-52\n3,-46,-51\nValor medio,-46,-51\nMode,-46,-51', [5, 6]],
  ['with no label or gap', '10 m,20 m\n-45,-51\n-46,-52\n-46,-51\n-45.67,-51.33', [5]],
  ['in a later column', 'd,n,rssi\n10,1,-45\n10,2,-46\n10,3,-46\n10,mean,-46\n20,1,-51\n20,2,-52\n20,3,-51', [5]],
])('averages %s are not readings', async (_, text, summary) => {
  const result = await readText(text);
  expect([byDistance(result), skippedLines(result)]).toEqual([
    { 10: [-45, -46, -46], 20: [-51, -52, -51] },
    { summary },
  ]);
});

test('magnitudes are told from bare distances by their values', async () => {
  const expected = { 2: [-38, -39], 5: [-41, -42], 10: [-45, -46], 40: [-58, -57] };
  expect(byDistance(await readText('2,5,10,40\n38,41,45,58\n39,42,46,57'))).toEqual(expected);
  expect(byDistance(await readText('2,38\n2,39\n5,41\n5,42\n10,45\n10,46\n40,58\n40,57'))).toEqual(expected);
});

test.each([
  [{ 'wide.csv': '500 m;1.000 m\n-80;-90' }, '--decimal-mark'],
  [{ '1,000m.txt': '-90' }, '--decimal-mark'],
  [{ '2_5m.txt': '-38', '10m.txt': '-45' }, 'underscore'],
])('a distance that can be read in two ways is refused: %j', async (folder, words) => {
  await expect(readFiles(folder)).rejects.toMatchObject(refusal('AMBIGUOUS_NUMBER', words));
});
