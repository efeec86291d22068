import { once } from 'node:events';
import { MockPortBinding } from '@serialport/binding-mock';
import { SerialPortStream } from '@serialport/stream';
import { bytes, hex, hosted, simulate } from '../testing/bench';
import { ReadlineParser, SerialPort } from './serialport-stand-in';

const QUERY = bytes('7E 00 04 08 52 4E 4A 0D');
const REPLY = '7E000688524E4A00FF8E';
const gateway = hosted('gateway', 'coordinator');

async function ask(sim: ReturnType<typeof simulate>, port: SerialPortStream) {
  port.write(QUERY);
  await sim.advance('2s');
  return hex(port.read() ?? bytes(''));
}

test('a port is a real serialport stream on binding-mock, and is locked while open', async () => {
  const sim = simulate([gateway]);
  const port = sim.port('gateway').on('readable', () => {});
  expect(await ask(sim, port)).toBe(REPLY);
  expect([port instanceof SerialPortStream, port.port instanceof MockPortBinding]).toEqual([true, true]);
  expect(String(await once(sim.port('gateway'), 'error'))).toMatch(/locked/);
});

test("binding-mock's own hooks work: emitData wakes a waiting reader, and lastWrite is a copy", async () => {
  const sim = simulate([gateway]);
  const port = sim.port('gateway').on('readable', () => {});
  await sim.advance('1s');
  const binding = port.port as MockPortBinding;
  binding.emitData(Buffer.alloc(3000, 7));
  await sim.advance(0);
  expect(port.read()).toEqual(Buffer.alloc(3000, 7));
  const reused = Buffer.from(QUERY);
  await binding.write(reused);
  reused.fill(0);
  await sim.advance('1s');
  expect([binding.lastWrite, hex(port.read())]).toEqual([QUERY, REPLY]);
});

test('binding-mock records what is written, if it is told to', async () => {
  const sim = simulate([gateway]);
  const port = sim.port('gateway').on('readable', () => {});
  await once(port, 'open');
  const binding = port.port as MockPortBinding;
  binding.port.record = true;
  expect([await ask(sim, port), await ask(sim, port)]).toEqual([REPLY, REPLY]);
  expect(hex(binding.recording)).toBe(hex(QUERY).repeat(2));
});

test('closing cancels the read that is waiting', async () => {
  const sim = simulate([gateway]);
  const port = sim.port('gateway');
  await once(port, 'open');
  const read = port.port!.read(Buffer.alloc(8), 0, 8);
  port.close();
  await expect(read).rejects.toMatchObject({ canceled: true });
});

test('at the wrong rate the module hears nothing it knows and the host reads garbage, until update', async () => {
  const sim = simulate([gateway]);
  const port = sim.port('gateway', { baudRate: 9600 }).on('readable', () => {});
  expect(await ask(sim, port)).toBe('');
  sim.apply({ inject: 'gateway', bytes: REPLY.repeat(4) });
  expect(await ask(sim, port)).toMatch(/^(?!.*7E0006)(..){1,6}$/);
  port.update({ baudRate: 115200 });
  await sim.advance(0);
  expect(await ask(sim, port)).toBe(REPLY);
});

test('unplugging closes the port as a disconnection, and it opens again once it is back', async () => {
  const sim = simulate([gateway]);
  const port = sim.port('gateway').on('readable', () => {});
  await sim.advance('1s');
  sim.apply({ unplug: 'gateway', for: '5s' });
  expect(await once(port, 'close')).toMatchObject([{ disconnected: true }]);
  expect(String(await new Promise((resolve) => port.open(resolve)))).toMatch(/No such file/);
  expect(await SerialPort.list()).toEqual([]);
  await sim.advance('5s');
  port.open();
  expect(await ask(sim, port)).toBe(REPLY);
});

test('a host that never reads costs bounded memory', async () => {
  const sim = simulate([
    gateway,
    { name: 'm', role: 'router', position: [9, 0], sketch: { every: 50, payload: { bytes: 84 } } },
  ]);
  const [port, stream] = [sim.port('gateway'), sim.stream('gateway')];
  await sim.advance('70s');
  expect(sim.summary().delivered * 100).toBeGreaterThan(2 * 65_536);
  for (const held of [(port.port as MockPortBinding).port.data.length, stream.readableLength]) {
    expect(Math.abs(held - 65_536)).toBeLessThan(100);
  }
});

test('the stand-in opens a fixed path, which one simulation holds at a time', async () => {
  const nodes = [{ ...gateway, host: { path: '/dev/ttyUSB0' } }];
  const sim = simulate(nodes);
  expect(await SerialPort.list()).toMatchObject([{ path: '/dev/ttyUSB0', vendorId: '0403' }]);
  expect(
    await ask(
      sim,
      new SerialPort({ path: '/dev/ttyUSB0', baudRate: 115200 }).on('readable', () => {}),
    ),
  ).toBe(REPLY);
  expect(() => simulate(nodes)).toThrow(/belongs to another/);
  await sim.close();
  expect(String(await once(new SerialPort({ path: '/dev/ttyUSB0', baudRate: 9600 }), 'error'))).toMatch(/No such file/);
  expect(simulate(nodes).portPath('gateway')).toBe('/dev/ttyUSB0');
});

test('the stand-in has all that serialport exports', () => {
  const names = (module: object) => Object.keys(module).sort();
  expect(names(jest.requireActual('./serialport-stand-in'))).toEqual(names(jest.requireActual('serialport')));
  expect(ReadlineParser).toBe(jest.requireActual('serialport').ReadlineParser);
});

test('a node without a host has no port', () => {
  expect(() => simulate([{ name: 'r', role: 'router' }]).port('r')).toThrow('"r" has no port. Give it "host: true"');
});
