// Sinon's fake timers also hold back the ticks of Node's own streams. Jest's do not, so this runs outside it.
import { execFileSync } from 'node:child_process';

const PROGRAM = `
  const { createSimulation } = require('waspmote-sim');
  const clock = require('@sinonjs/fake-timers').install();
  const sim = createSimulation({ format: 1, nodes: [{ name: 'gateway', role: 'coordinator', host: true }] });
  const port = sim.port('gateway');
  let received = '';
  port.on('data', (bytes) => (received += bytes.toString('hex')));
  for (let i = 0; i < 3; i++) port.write(Buffer.from('7E000408524E4A0D', 'hex'));
  sim.advance('5s').then(() => {
    clock.uninstall();
    console.log(received);
    process.exit();
  });
`;

test("a port carries requests and replies under Sinon's fake timers", () => {
  const output = execFileSync(process.execPath, ['--eval', PROGRAM], { cwd: __dirname, encoding: 'utf8' });
  expect(output.trim()).toBe('7e000688524e4a00ff8e'.repeat(3));
});
