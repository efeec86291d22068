import { DEFAULT_ANTENNA_GAIN_DBI, RADIOS, type RadioName } from '../air/radios';
import { Station } from '../air/station';
import { XBeeModule } from '../module/module';
import type { UartPeer } from '../module/uart';
import type { MoteHardware, RadioSocket } from '../mote/hardware';
import { Mote } from '../mote/mote';
import type { NetworkNode } from '../network/node';
import { claimPath } from '../ports/device-paths';
import { HostLine } from '../ports/host-line';
import { MockDevice } from '../ports/mock-device';
import { quote } from '../scenario/mistake';
import { firmwareOfNode, savedValuesOf } from '../scenario/node-settings';
import { addressOf } from '../scenario/roster';
import type { NodeConfig } from '../scenario/types';
import { Random } from '../time/random';
import type { World } from './world';

export interface HostPort {
  line: HostLine;
  mock: MockDevice;
  path: string;
  release(): void;
}

/** One node of a scenario: an XBee, and the mote or host that is attached to it. */
export class Device {
  readonly name: string;
  readonly radioName: RadioName;
  readonly module: XBeeModule;
  readonly node: NetworkNode;
  readonly mote: Mote | undefined;
  readonly host: HostPort | undefined;
  isOn = false;

  /** Nothing is left behind if the sketch or the path is refused. */
  constructor(
    readonly config: NodeConfig,
    private readonly world: World,
  ) {
    const { network, scenario } = world;
    const { name, position = [0, 0], antennaGainDbi = DEFAULT_ANTENNA_GAIN_DBI, inputs = {}, sketch } = config;
    this.name = name;
    this.radioName = config.radio ?? scenario.radio ?? 'paper';
    const specification = {
      radio: RADIOS[this.radioName],
      firmware: firmwareOfNode(config, scenario.radio),
      address64: addressOf(config),
      saved: savedValuesOf(config, scenario.radio, []),
      inputs,
    };
    this.module = new XBeeModule(network, new Station(name, position, antennaGainDbi, network.seed), specification, {
      membershipChanged: () => this.reportMembership(),
      inputOverflowed: () => {
        const message = `Bytes written to ${quote(name)} were lost: its input buffer was full. Wait for each transmit status, or use flow control.`;
        world.tracer.notice('INPUT_OVERFLOW', message, name);
      },
    });
    this.node = this.module.node;
    const context = { baseDirectory: world.baseDirectory, addressOf: (other: string) => world.roster.addressOf(other) };
    this.mote = sketch && new Mote(this.moteHardware(), sketch, context);
    this.host = config.host ? this.openHostPort() : undefined;
    network.nodes.set(this.node.address64, this.node);
  }

  powerOn(): void {
    if (this.isOn && this.mote?.state !== 'off') return;
    this.isOn = true;
    if (!this.mote) return this.module.powerOn();
    // A new mote takes its radio to be running already, which holds only in a network that has formed.
    if (!this.module.isPowered) this.mote.stop();
    this.mote.start();
  }

  powerOff(): void {
    this.isOn = false;
    this.mote?.stop();
    this.module.powerOff();
  }

  reset(): void {
    if (!this.isOn) return;
    this.powerOff();
    this.powerOn();
  }

  dispose(): void {
    this.powerOff();
    this.host?.line.unplug();
    this.host?.release();
  }

  private reportMembership(): void {
    const { pan, parent } = this.node;
    const { tracer, clock } = this.world;
    const parentName = (pan && parent?.station.name) ?? null;
    tracer.report({ event: 'membership', timeMs: clock.nowMs, node: this.name, joined: !!pan, parent: parentName });
  }

  private openHostPort(): HostPort {
    const { clock, tracer, driver } = this.world;
    const { uart } = this.module;
    const line = new HostLine(this.name, uart, clock, () => driver.catchUp());
    const mock = new MockDevice(line);
    const path = typeof this.config.host === 'object' ? this.config.host.path : mock.path;
    uart.tap = (direction, bytes) => {
      if (!line.isPlugged || !tracer.serial$.observed) return;
      clock.requestYield();
      tracer.serial$.next({ timeMs: clock.nowMs, node: this.name, direction, bytes });
    };
    return { line, mock, path, release: claimPath(path, mock) };
  }

  private radioSocket(): RadioSocket {
    const { module } = this;
    const peer: UartPeer = {
      baudRate: undefined,
      // A real Waspmote would write into the void. Waiting lets a sketch work beside SM=4.
      get flowControl() {
        return module.sleep.isCyclic;
      },
      receive: () => undefined,
    };
    module.uart.peers.add(peer);
    return {
      setPower: (on) => (on ? module.powerOn() : module.powerOff()),
      setSleepPin: (asleep) => module.sleep.setPin(asleep),
      write: (bytes) => module.uart.write(bytes, peer),
      listen: (onData) => (peer.receive = onData),
      usage: () => module.meter.usage(),
    };
  }

  private moteHardware(): MoteHardware {
    const { name, module, world } = this;
    const { clock, network } = world;
    return {
      name,
      serialSeed: this.node.address64,
      clock,
      radio: this.radioSocket(),
      random: (purpose) => new Random(network.seed, name, 'mote', purpose),
      announcePacket: (parts) => {
        module.node.counters.sketchSent++;
        module.sketchPacket = { partsLeft: parts };
      },
      log: (message) => world.tracer.report({ event: 'log', timeMs: clock.nowMs, node: name, message }),
      fail: (error) => world.sketchFailed(name, error),
    };
  }
}
