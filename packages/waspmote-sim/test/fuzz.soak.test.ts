// The two parsers of the simulator. SOAK=full runs twenty times as many cases.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { AT_COMMANDS } from 'xbee-link';
import { createSimulation, SimulationError } from 'waspmote-sim';
import { parseScenario } from '../src/scenario/load';
import { BareHost, hosted } from '../src/testing/bench';

const runs = (count: number) => ({ seed: 1, numRuns: count * (process.env.SOAK === 'full' ? 20 : 1) });
const NODES = ['0013A20040000001', '0013A20040000002', '0013A20040000003'];

jest.setTimeout(1_800_000);

const anyBytes = (maxLength: number) => fc.uint8Array({ maxLength }).map((bytes) => [...bytes]);
const hexBytes = (...choices: string[]) => fc.constantFrom(...choices).map((hex) => [...Buffer.from(hex, 'hex')]);
const joined = (...parts: fc.Arbitrary<number[]>[]) => fc.tuple(...parts).map((lists) => lists.flat());
const byte = fc.nat(255).map((value) => [value]);

const commandName = fc.constantFrom(...AT_COMMANDS.keys()).map((name) => [...Buffer.from(name)]);
const command = joined(
  fc.oneof({ weight: 9, arbitrary: commandName }, joined(byte, byte)),
  fc.oneof(hexBytes('', '00', '01', '02', '04', '40', 'FF'), anyBytes(3), anyBytes(30)),
);
const destination = joined(
  hexBytes(...NODES, '0'.repeat(16), '000000000000FFFF', 'F'.repeat(16)),
  hexBytes('FFFE', 'FFFE', '0000', 'FFFC'),
);
const service = hexBytes(
  ...['0000', '0001', '0002', '0004', '0005', '0031', '0032', '0036'].map((zdo) => `0000${zdo}0000`),
  'E8E80012C105',
  'E8E80092C105',
  'E8E80095C105',
);
const frameData = fc.oneof(
  joined(hexBytes('08', '09'), byte, command),
  joined(hexBytes('17'), byte, destination, byte, command),
  joined(
    hexBytes('10'),
    byte,
    destination,
    byte,
    byte,
    fc.uint8Array({ maxLength: 300, size: 'max' }).map((bytes) => [...bytes]),
  ),
  joined(hexBytes('11'), byte, destination, service, byte, byte, anyBytes(24)),
  joined(hexBytes('2100'), destination, hexBytes('0000', '00010000', '00011234', '000200000000')),
  anyBytes(40),
);
const framed = (data: number[]) => [
  0x7e,
  data.length >> 8,
  data.length & 0xff,
  ...data,
  0xff - (data.reduce((a, b) => a + b, 0) & 0xff),
];
const typed = fc
  .tuple(commandName, fc.constantFrom('', '0', '1', '4', 'FF', 'zz', 'gateway'))
  .map(([name, value]) => [...Buffer.from(`AT${Buffer.from(name)}${value}\r`)]);
const write = fc.record({
  node: fc.nat(2),
  bytes: fc.oneof(
    { weight: 8, arbitrary: frameData.map(framed) },
    anyBytes(50),
    fc.constant([...Buffer.from('+++')]),
    typed,
  ),
  pauseMs: fc.constantFrom(0, 5, 50, 1200, 7000),
});

test('whatever hosts write, every module carries on and every packet is accounted for', async () => {
  const variants = fc.tuple(fc.constantFrom('paper', 's2c' as const), fc.constantFrom(0, 1), fc.nat());
  const property = fc.asyncProperty(
    variants,
    fc.array(write, { maxLength: 60, size: 'max' }),
    async ([radio, AP, seed], writes) => {
      const nodes = [
        hosted('gateway', 'coordinator', 0, { address: NODES[0] }),
        hosted('router', 'router', 2000, { address: NODES[1], settings: { AP } }),
        hosted('child', 'end-device', 40, { address: NODES[2] }),
      ];
      const sim = createSimulation({
        format: 1,
        seed,
        radio,
        nodes: radio === 's2c' ? nodes.map((node, i) => ({ ...node, position: [300 * i, 0] })) : nodes,
      });
      const streams = nodes.map(({ name }) => sim.stream(name).resume());
      for (const { node, bytes, pauseMs } of writes) {
        streams[node]!.write(Buffer.from(bytes));
        await sim.advance(pauseMs);
      }
      await sim.advance('1m');
      sim.apply({ reset: 'gateway' });
      await sim.advance(200);
      if (sim.node('gateway').port!.apiMode) expect((await new BareHost(sim, 'gateway').at('VR')).status).toBe(0);
      for (const { name } of nodes) sim.apply({ powerOff: name });
      await sim.advance('1m');
      expect(sim.summary().packets.inFlight).toBe(0);
      await createSimulation(sim.toScenario()).close();
      await sim.close();
    },
  );
  await fc.assert(property, runs(300));
});

test('a damaged scenario runs, or gets a coded error', async () => {
  const folder = join(__dirname, '../src/scenario/fixtures');
  const tokens = readFileSync(join(folder, 'format-1.yaml'), 'utf8').split(/([\w./-]+)/);
  const odd = [
    '',
    '0',
    '-1',
    '1e999',
    '.nan',
    'null',
    'true',
    '[]',
    '{}',
    '*a',
    '&a ',
    '__proto__',
    'constructor',
    '"',
    '\n',
    '\t',
    '!!set ',
    '0.001',
    '9999999d',
    '<<',
  ];
  const edit = fc.tuple(
    fc.nat(tokens.length - 1),
    fc.oneof(fc.constantFrom(...odd), fc.constantFrom(...tokens), fc.string()),
  );
  const edited = fc
    .array(edit, { minLength: 1, maxLength: 3 })
    .map((edits) => Buffer.from(Object.assign([...tokens], Object.fromEntries(edits)).join('')));
  let ran = 0;
  const property = fc.asyncProperty(fc.oneof({ weight: 9, arbitrary: edited }, fc.uint8Array()), async (bytes) => {
    let sim;
    try {
      sim = createSimulation(parseScenario(bytes, 'fuzz.yaml', folder));
    } catch (error) {
      if (error instanceof SimulationError) return;
      throw error;
    }
    await sim.advance('30s').finally(() => sim.close());
    ran++;
  });
  await fc.assert(property, runs(1500));
  expect(ran).toBeGreaterThan(30);
});
