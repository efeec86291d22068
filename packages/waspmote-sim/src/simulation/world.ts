import type { PathLossModel } from 'propagation';
import { Links } from '../air/links';
import { distanceM } from '../air/station';
import { SimulationError } from '../errors';
import { Network } from '../network/network';
import type { NetworkNode } from '../network/node';
import { JOIN_PROBLEMS } from '../network/scan';
import { modelOf, withNoise } from '../scenario/check';
import { quote, ScenarioError, type KeyPath } from '../scenario/mistake';
import { Roster } from '../scenario/roster';
import type { NodeConfig, Scenario } from '../scenario/types';
import { Clock } from '../time/clock';
import { Driver } from '../time/driver';
import { Device } from './device';
import { LinkFaults } from './link-faults';
import { Tracer } from './trace';

const DEFAULT_SEED = 1;
const NAMES_IN_A_NOTICE = 3;
const BROADCAST_LIMIT =
  'Some broadcasts went unheard: an XBee takes eight in 8 s. Each join is announced by one, so a host misses some when many nodes join together.';

/** Everything that one simulation holds. */
export class World {
  readonly clock = new Clock();
  readonly driver = new Driver(this.clock);
  readonly tracer = new Tracer(this.clock);
  readonly devices = new Map<string, Device>();
  readonly roster: Roster;
  readonly network: Network;
  readonly linkFaults: LinkFaults;
  /** As the scenario names it, before its noise is overridden. */
  readonly namedModel: PathLossModel;
  /** The packets of sketches whose nodes have been removed. */
  readonly departed = { sent: 0, delivered: 0 };

  constructor(
    readonly scenario: Scenario,
    readonly baseDirectory: string,
  ) {
    this.roster = Roster.of(scenario);
    this.namedModel = modelOf(scenario.channel, baseDirectory);
    const links = new Links(withNoise(this.namedModel, scenario.channel));
    this.network = new Network(this.clock, scenario.seed ?? DEFAULT_SEED, links, {
      packetEnded: (journey) => this.tracer.packetEnded(journey),
      broadcastRefused: () => this.tracer.notice('BROADCAST_LIMIT', BROADCAST_LIMIT),
      linkExtrapolated: (from, to) => this.noticeExtrapolation(from, to),
    });
    this.linkFaults = new LinkFaults(this.network);
    if (links.model.linkBudget === null) {
      const message =
        'The model has no link budget, so its RSSI is taken as measured, assuming the same radios at full power.';
      this.tracer.notice('NO_LINK_BUDGET', message);
    }
    try {
      this.populate();
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  device(name: string): Device {
    this.roster.get(name, []);
    return this.devices.get(name)!;
  }

  add(config: NodeConfig): void {
    const device = this.build(config, ['add']);
    this.roster.add(config);
    if (!config.off) device.powerOn();
  }

  remove(device: Device): void {
    device.dispose();
    this.departed.sent += device.node.counters.sketchSent;
    this.departed.delivered += device.node.counters.sketchDelivered;
    this.linkFaults.forget(device.node);
    this.network.remove(device.node);
    this.roster.remove(device.name);
    this.devices.delete(device.name);
  }

  sketchFailed(name: string, cause: unknown): void {
    const reason = (cause as Partial<Error> | undefined)?.message ?? String(cause);
    const message = `The sketch of ${quote(name)} threw at ${this.clock.nowMs / 1000} s: ${reason}`;
    this.driver.fail(new SimulationError('SKETCH_FAILED', message, { cause }));
  }

  dispose(): void {
    for (const device of this.devices.values()) device.host?.release();
  }

  private build(config: NodeConfig, path: KeyPath): Device {
    try {
      const device = new Device(config, this);
      this.devices.set(config.name, device);
      return device;
    } catch (error) {
      const isSketchMistake = error instanceof SimulationError && error.code !== 'PATH_IN_USE';
      throw isSketchMistake ? new ScenarioError([...path, 'sketch'], error.message) : error;
    }
  }

  private populate(): void {
    const { nodes, links = [], coldStart } = this.scenario;
    const powered = nodes
      .map((config, index) => this.build(config, ['nodes', index]))
      .filter(({ config }) => !config.off);
    for (const { between, lossDb = 0, cut = false } of links) {
      this.linkFaults.change(this.device(between[0]).node, this.device(between[1]).node, { lossDb, cut });
    }
    if (!coldStart) this.formNetwork(powered);
    for (const device of powered) device.powerOn();
  }

  /** Coordinators first, then routers outwards from them, then end devices. */
  private formNetwork(devices: Device[]): void {
    const unplaced = ['coordinator', 'router', 'end-device'].flatMap((role) => {
      let waiting = devices.filter(({ node }) => node.settings.role === role);
      for (let before = Infinity; waiting.length < before;) {
        before = waiting.length;
        waiting = waiting.filter(({ module }) => !module.settle());
      }
      return waiting;
    });
    for (const [joinState, problem] of Object.entries(JOIN_PROBLEMS)) {
      const names = unplaced
        .filter(({ node }) => node.membership.joinState === Number(joinState))
        .map(({ name }) => quote(name));
      if (names.length === 0) continue;
      const more = names.length > NAMES_IN_A_NOTICE ? ` and ${names.length - NAMES_IN_A_NOTICE} more` : '';
      this.tracer.notice(
        'NOT_JOINED',
        `${names.slice(0, NAMES_IN_A_NOTICE).join(', ')}${more} could not join: ${problem}.`,
        joinState,
      );
    }
    for (const { node } of unplaced) node.membership.keepSearching();
  }

  private noticeExtrapolation({ station: from }: NetworkNode, { station: to }: NetworkNode): void {
    const { min, max } = this.namedModel.measuredRangeM;
    const metres = Number(distanceM(from.position, to.position).toFixed(1));
    const link = `${quote(from.name)} and ${quote(to.name)} are ${metres} m apart`;
    const message = `${link}, outside the ${min} to ${max} m over which the model was measured. The signal of such links is an extrapolation.`;
    this.tracer.notice('EXTRAPOLATED', message);
  }
}
