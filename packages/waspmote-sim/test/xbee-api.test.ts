// The examples, run against the built packages as their READMEs say.
import { join } from 'node:path';
import { ROOT, startMain, startNode, startRun } from '../src/cli/testing/command';

const example = (path: string) => join(ROOT, 'examples', path);

test('a plain xbee-api and serialport program works over a pseudo-terminal', async () => {
  const sketch = { every: '300ms', payload: { bytes: 20 } };
  const nodes = [
    { name: 'gateway', role: 'coordinator', host: true, settings: { BD: 7 } },
    { name: 'mote', role: 'end-device', address: '0013A20040A1B2C3', position: [50, 0], sketch },
  ];
  const run = startRun({ nodes }, '--pty', '--trace');
  const { pty } = (await run.line('ready')).ports.gateway;
  const { stdout } = await startNode([example('xbee-api-program/gateway.js'), pty, '2']).succeeded();

  expect(new Set(stdout.trim().split('\n'))).toEqual(
    new Set(['This radio is gateway', '0013a20040a1b2c3 sent 20 bytes', 'Answer: Success (0x00)']),
  );
  const thanks = Buffer.from('thanks').toString('hex').toUpperCase();
  expect(run.lines).toContainEqual(expect.objectContaining({ to: 'mote', data: thanks, outcome: 'delivered' }));
});

test.each([
  ['xbee-api-program', 1],
  ['coordinator-tests', 6],
])('the Jest project of %s passes', async (folder, tests) => {
  const jest = [join(ROOT, 'node_modules/jest/bin/jest.js'), '--config', example(`${folder}/jest.config.js`), '--json'];
  const { stdout } = await startNode(jest).succeeded();
  expect(JSON.parse(stdout)).toMatchObject({ numPassedTests: tests, numTotalTests: tests });
});

test('the mesh routes through the barn, then the mast, then nothing, then the barn', async () => {
  const flags = ['--speed', 'max', '--duration', '2m', '--trace', '--json'];
  const { lines } = await startMain(['run', example('mesh/scenario.yaml'), ...flags]).succeeded();
  const relays = lines
    .filter(({ event, from }) => event === 'packet' && from === 'pump')
    .map(({ outcome, route }) => (outcome === 'lost' ? 'lost' : route[1]));
  expect(relays.filter((relay, index) => relay !== relays[index - 1])).toEqual(['barn', 'mast', 'lost', 'barn']);
});
