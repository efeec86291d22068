import type { Air } from '../air/air';
import type { Station } from '../air/station';
import type { PacketFaults } from '../mac/packet-fault';
import { quote } from '../scenario/mistake';
import type { Clock } from '../time/clock';
import { Random } from '../time/random';
import type { PacketLog } from '../trace/packet-log';
import type { Tracer } from '../trace/tracer';
import { isSeries1 } from '../xbee/firmware';
import { XBeeModule, type ModuleSpecification, type ModuleSurroundings } from '../xbee/module';
import { Series1Firmware } from '../xbee/series1/firmware';
import { ZigbeeFirmware } from '../xbee/zigbee/firmware';
import type { StackObserver } from '../zigbee/nib';
import type { ZigbeeStack } from '../zigbee/stack';
import type { NodeView } from './node-view';
import { series1View } from './series1-view';
import { zigbeeView } from './zigbee-view';

/** What the simulation has for one node before its XBee is built. */
export interface RadioSite {
  readonly station: Station;
  readonly log: PacketLog;
  readonly faults: PacketFaults;
  readonly routing: StackObserver;
  membershipChanged(): void;
}

export interface RadioModule {
  readonly module: XBeeModule;
  readonly view: NodeView;
  /** Of a ZigBee radio. */
  readonly stack: ZigbeeStack | undefined;
}

/** Builds an XBee, and puts its station on the air. */
export function createRadioModule(
  specification: ModuleSpecification,
  site: RadioSite,
  { air, clock, seed, tracer }: { air: Air; clock: Clock; seed: number; tracer: Pick<Tracer, 'notice'> },
): RadioModule {
  const { station, log, faults, routing } = site;
  const { address64 } = specification;
  const { name } = station;
  const transceiver = air.add(station, address64);
  const random = (purpose: string): Random => new Random(seed, name, purpose);
  const overflowed = `Bytes written to ${quote(name)} were lost: its input buffer was full. Wait for each transmit status, or use flow control.`;
  const surroundings: ModuleSurroundings = {
    clock,
    airTime: transceiver,
    random,
    setPower: (power) => air.links.setPower(station, power),
    membershipChanged: () => site.membershipChanged(),
    inputOverflowed: () => tracer.notice('INPUT_OVERFLOW', overflowed, name),
  };
  const hardware = { clock, transceiver, address64, faults, observer: routing, random };
  if (isSeries1(specification.firmware)) {
    const { isPro } = specification.radio;
    const module = new XBeeModule(
      specification,
      surroundings,
      (services) => new Series1Firmware(services, { ...hardware, isPro }, log),
    );
    return { module, view: series1View(module.network), stack: undefined };
  }
  const module = new XBeeModule(specification, surroundings, (services) => new ZigbeeFirmware(services, hardware, log));
  return { module, view: zigbeeView(module.network.stack), stack: module.network.stack };
}
