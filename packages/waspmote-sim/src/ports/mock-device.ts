import { Buffer } from 'node:buffer';
import { randomUUID } from 'node:crypto';
import { CanceledError, MockBinding, type MockBindingInterface, type MockPortBinding } from '@serialport/binding-mock';
import { NO_BYTES } from '../mac/bytes';
import { releaseFakeTicks } from '../time/fake-timers';
import { UNREAD_LIMIT_BYTES, type HostConnection, type HostLine } from './host-line';

type OpenOptions = Parameters<MockBindingInterface['open']>[0];

/** FTDI's FT232R, the USB bridge of the usual XBee adapters. */
export const USB_IDENTITY = { manufacturer: 'FTDI', vendorId: '0403', productId: '6001' };

/** binding-mock waits for `process.nextTick`, which fake timers hold back. This lets the operation's tick run. */
function withTicksReleased<T>(operation: Promise<T>): Promise<T> {
  releaseFakeTicks();
  return operation;
}

/** A port in binding-mock's registry, wired to a module. */
export class MockDevice {
  /** The registry is global and cannot forget a port, so each gets a path that no other simulation has. */
  readonly path = `/dev/waspmote-sim/${randomUUID()}`;
  private isRegistered = false;

  constructor(readonly line: HostLine) {}

  async open(options: OpenOptions): Promise<MockPortBinding> {
    if (!this.isRegistered) MockBinding.createPort(this.path, USB_IDENTITY);
    this.isRegistered = true;
    this.line.assertPlugged();
    const port = await withTicksReleased(MockBinding.open({ ...options, path: this.path }));
    try {
      connectToLine(port, this.line);
    } catch (error) {
      await port.close();
      throw error;
    }
    return port;
  }
}

/**
 * binding-mock has no hook for writes and cannot be unplugged, so the port's reads and writes are replaced. They skip
 * the mock's own, which wait for several ticks, unless it has been told to record or echo.
 */
function connectToLine(port: MockPortBinding, line: HostLine): void {
  const device = port.port;
  let unplugged: Error | undefined;
  let wakeReader: (() => void) | undefined;
  const change = (): Promise<void> => new Promise((resolve) => (wakeReader = resolve));
  const connection = {
    baudRate: port.openOptions.baudRate,
    usesFlowControl: () => port.openOptions.rtscts,
    receive(bytes: Buffer): void {
      if (device.data.length >= UNREAD_LIMIT_BYTES) return;
      device.data = device.data.length === 0 ? bytes : Buffer.concat([device.data, bytes]);
      wakeReader?.();
      releaseFakeTicks();
    },
    disconnect(): void {
      unplugged = new Error('The device was unplugged');
      wakeReader?.();
    },
  } satisfies HostConnection;
  line.connect(connection);

  const mock = Object.getPrototypeOf(port) as MockPortBinding;
  port.emitData = (data) => {
    mock.emitData.call(port, data);
    wakeReader?.();
  };
  port.read = async (buffer, offset, length) => {
    while (device.data.length === 0 && port.isOpen && !unplugged) await change();
    if (!port.isOpen) throw new CanceledError('Read canceled');
    if (unplugged) throw unplugged;
    const { data } = device;
    const bytesRead = Math.min(data.length, length, device.maxReadSize);
    buffer.set(bytesRead === data.length ? data : data.subarray(0, bytesRead), offset);
    device.data = bytesRead === data.length ? NO_BYTES : data.subarray(bytesRead);
    return { buffer, bytesRead };
  };
  port.write = async (bytes) => {
    line.write(bytes, connection);
    // The bytes are on their way, so a close that overtakes the mock's own bookkeeping is no error.
    if (device.record || device.echo) return withTicksReleased(mock.write.call(port, bytes)).catch(() => undefined);
    port.lastWrite = Buffer.from(bytes);
    releaseFakeTicks();
  };
  port.update = async (options) => {
    await withTicksReleased(mock.update.call(port, options));
    connection.baudRate = options.baudRate;
  };
  port.close = () => {
    line.release(connection);
    wakeReader?.();
    return mock.close.call(port);
  };
  port.set = (options) => withTicksReleased(mock.set.call(port, options));
  port.get = () => withTicksReleased(mock.get.call(port));
  port.getBaudRate = () => withTicksReleased(mock.getBaudRate.call(port));
  port.flush = () => withTicksReleased(mock.flush.call(port));
  port.drain = async () => {
    await withTicksReleased(Promise.resolve(port.writeOperation)).catch(() => undefined);
    const drained = mock.drain.call(port);
    // `drain` asks for its tick one turn after it starts.
    await Promise.resolve();
    return withTicksReleased(drained);
  };
}
