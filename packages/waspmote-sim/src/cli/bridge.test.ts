import { Duplex } from 'node:stream';
import { Bridge } from './bridge';

const REPLY = Buffer.from('7E00058801465200DE', 'hex');
const WATCHDOG_RESET = Buffer.from('7E00028A0174', 'hex');

beforeEach(() => jest.useFakeTimers({ doNotFake: ['nextTick'] }));
afterEach(() => jest.useRealTimers());

async function bridged({ clientReads = true } = {}) {
  const received: Buffer[] = [];
  const uart = new Duplex({ read() {}, write: (_bytes, _encoding, done) => done() });
  const client = new Duplex({
    read() {},
    write(bytes, _encoding, done) {
      received.push(bytes);
      if (clientReads) done();
    },
  });
  const onOverrun = jest.fn();
  const bridge = new Bridge(uart, client, onOverrun);
  await new Promise(process.nextTick);
  return { bridge, uart, client, received, onOverrun };
}

test('passes on at once what the client did not ask for', async () => {
  const { uart, received } = await bridged();
  uart.push(REPLY);
  expect(received).toEqual([REPLY]);
});

test('holds an instant reply for 10 ms, and the status of a reset for 100', async () => {
  const { uart, client, received } = await bridged();
  client.push('request');
  uart.push(REPLY);
  uart.push(WATCHDOG_RESET);
  const after = (ms: number) => (jest.advanceTimersByTime(ms), received.length);
  expect([after(9), after(1), after(89), after(1)]).toEqual([0, 1, 1, 2]);
  expect(received).toEqual([REPLY, WATCHDOG_RESET]);
});

test('a client that never stops writing still gets its replies', async () => {
  const { uart, client, received } = await bridged();
  for (let ms = 0; ms < 50; ms++) {
    client.push('request');
    uart.push(REPLY);
    jest.advanceTimersByTime(1);
  }
  expect(Buffer.concat(received).length / REPLY.length).toBe(41);
});

test('keeps 64 KiB for a client that does not read, and says that the rest is lost', async () => {
  const { uart, client, onOverrun } = await bridged({ clientReads: false });
  for (let chunk = 0; chunk < 100; chunk++) uart.push(Buffer.alloc(1024));
  expect(client.writableLength).toBe(64 * 1024);
  expect(onOverrun).toHaveBeenCalledTimes(36);
});

test('hands over what it still holds when the run ends', async () => {
  const { bridge, uart, client, received } = await bridged();
  client.push('request');
  uart.push(REPLY);
  await bridge.close();
  expect(received).toEqual([REPLY]);
  expect([client.destroyed, uart.destroyed]).toEqual([true, true]);
});
