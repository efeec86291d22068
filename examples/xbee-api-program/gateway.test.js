const { createSimulation } = require('waspmote-sim');
const { startGateway } = require('./gateway');

test('answers each packet of a mote', async () => {
  const sketch = { every: '1m', payload: { bytes: 20 } };
  const sim = createSimulation({
    format: 1,
    nodes: [
      { name: 'gateway', role: 'coordinator', settings: { BD: 7 }, host: { path: '/dev/ttyUSB0' } },
      { name: 'mote', role: 'end-device', address: '0013A20040A1B2C3', position: [50, 0], sketch },
    ],
  });
  const lines = [];
  startGateway({ packets: 2, log: (line) => lines.push(line) });

  await sim.advance('10m');
  await sim.close();

  const exchange = ['0013a20040a1b2c3 sent 20 bytes', 'Answer: Success (0x00)'];
  expect(lines).toEqual(['This radio is gateway', ...exchange, ...exchange]);
});
