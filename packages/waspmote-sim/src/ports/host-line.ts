import { Buffer } from 'node:buffer';
import { SimulationError } from '../errors';
import type { Uart, UartPeer } from '../xbee/uart';
import type { Clock } from '../time/clock';

/** What an operating system would hold for a program that is not reading. Later bytes are lost. */
export const UNREAD_LIMIT_BYTES = 64 * 1024;

export interface HostConnection extends UartPeer {
  /** The cable was pulled. */
  disconnect(): void;
}

/** The cable between a module and the hosts that open its port. */
export class HostLine {
  isPlugged = true;
  private readonly connections = new Set<HostConnection>();

  constructor(
    readonly nodeName: string,
    private readonly uart: Uart,
    private readonly clock: Clock,
    private readonly catchUp: () => void,
  ) {
    // The module writes whether or not a program has the port open. A program that has it open gets time to react.
    uart.peers.add({
      baudRate: undefined,
      usesFlowControl: () => false,
      receive: () => this.yieldToHosts(),
    });
  }

  get baudRate(): number {
    return this.uart.baudRate;
  }

  get backlogBytes(): number {
    return this.uart.backlogBytes;
  }

  assertPlugged(): void {
    if (this.isPlugged) return;
    // This is worded like serialport's own error for a missing device.
    throw new SimulationError('PORT_UNPLUGGED', `No such file or directory, cannot open the port of ${this.nodeName}`);
  }

  connect(connection: HostConnection): void {
    this.assertPlugged();
    this.connections.add(connection);
    this.uart.peers.add(connection);
  }

  release(connection: HostConnection): void {
    this.connections.delete(connection);
    this.uart.peers.delete(connection);
  }

  write(bytes: Buffer, connection: HostConnection): void {
    if (!this.connections.has(connection)) return;
    this.catchUp();
    this.uart.write(Buffer.from(bytes), connection);
  }

  unplug(): void {
    this.isPlugged = false;
    this.yieldToHosts();
    this.uart.clearInput();
    for (const connection of [...this.connections]) {
      this.release(connection);
      connection.disconnect();
    }
  }

  /** Asks the clock to pause for a turn of the event loop, so that the hosts' callbacks run at this simulated time. */
  yieldToHosts(): void {
    if (this.connections.size > 0) this.clock.requestYield();
  }
}
