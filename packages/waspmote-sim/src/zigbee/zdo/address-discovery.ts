import { ByteReader, ByteWriter } from '../../mac/bytes';
import { US_PER_MS, type Timer } from '../../time/clock';
import { UNCONFIRMED } from '../../unconfirmed';
import type { AddressTable } from '../aps/address-table';
import { apsFrame, ApsFrameType, DeliveryMode, encodeApsFrame } from '../aps/frames';
import type { Delivery } from '../aps/messages';
import type { Nib } from '../nib';
import { isBroadcast, NwkAddress } from '../nwk/addresses';
import type { NwkFrame } from '../nwk/frames';
import { dataFrame } from '../nwk/framing';
import type { NetworkLayer } from '../nwk/network-layer';
import { attemptTimeoutMs } from '../settings';
import { RESPONSE, ZdoCluster, zdoMessage, ZdoStatus } from './messages';

/** A late answer is still recognised as this node's own, and kept from the host. */
const REMEMBERED_REQUESTS = 16;
/** The request type and start index that ask for one node, without its children. */
const SINGLE_DEVICE = [0, 0];

interface Search {
  readonly waiting: (() => void)[];
  timeout?: Timer;
}

/** The stack's own questions about addresses. */
export class AddressDiscovery {
  private readonly searches = new Map<string, Search>();
  private readonly asked: { clusterId: number; sequence: number }[] = [];

  constructor(
    private readonly nib: Nib,
    private readonly nwk: Pick<NetworkLayer, 'broadcasts' | 'children' | 'forwarding' | 'poller'>,
    private readonly addresses: AddressTable,
  ) {}

  /** Broadcasts a request for a node's 16-bit address. `done` then looks in the address table. ZB manual, page 54. */
  find(address64: string, done: () => void): void {
    const { nib, nwk } = this;
    const child = nwk.children.byAddress64(address64);
    if (child) {
      this.addresses.learn(address64, child.address16, true);
      return done();
    }
    const underWay = this.searches.get(address64);
    if (underWay) return void underWay.waiting.push(done);

    const search: Search = { waiting: [done] };
    this.searches.set(address64, search);
    nib.observer.addressDiscoveryStarted(!nwk.broadcasts.hasRoom);
    const frame = this.request(NwkAddress.Awake, ZdoCluster.NetworkAddress, new ByteWriter().address64(address64));
    nwk.broadcasts.send(frame, undefined, (result) => {
      if (result === 'interrupted' || this.searches.get(address64) !== search) return;
      nwk.poller?.expectTraffic();
      const timeoutMs = UNCONFIRMED.addressDiscoveryTimeouts * attemptTimeoutMs(nib.settings);
      search.timeout = nib.timers.after(timeoutMs * US_PER_MS, () => this.end(address64));
    });
  }

  /** Asks for the coordinator's 64-bit address, as JV and NW do to see whether it is there. ZB manual, page 43. */
  askCoordinator(): void {
    const about = new ByteWriter().uint16(NwkAddress.Coordinator);
    this.nwk.forwarding.send({
      frame: this.request(NwkAddress.Coordinator, ZdoCluster.IeeeAddress, about),
      tag: undefined,
    });
  }

  /** Takes a ZDO response. False if it answers a request of the host's. */
  take({ message: { clusterId, data }, source16 }: Delivery): boolean {
    const reader = new ByteReader(data);
    const sequence = reader.uint8();
    if (!this.asked.some((asked) => (asked.clusterId | RESPONSE) === clusterId && asked.sequence === sequence))
      return false;
    const [code, address64, address16] = [reader.uint8(), reader.address64(), reader.uint16()];
    if (code !== ZdoStatus.Ok || reader.isShort) return true;
    // An answer from another node is a parent's, so its subject is an end device.
    this.addresses.learn(address64, address16, address16 !== source16);
    this.end(address64);
    return true;
  }

  private request(dest16: number, clusterId: number, about: ByteWriter): NwkFrame {
    const { nib } = this;
    const sequence = nib.sequences.zdo.next();
    if (this.asked.push({ clusterId, sequence }) > REMEMBERED_REQUESTS) this.asked.shift();
    const message = zdoMessage(clusterId, sequence, about.bytes(SINGLE_DEVICE));
    const deliveryMode = isBroadcast(dest16) ? DeliveryMode.Broadcast : DeliveryMode.Unicast;
    const frame = apsFrame(ApsFrameType.Data, message, nib.sequences.aps.next(), message.data, { deliveryMode });
    return dataFrame(nib, { dest16 }, encodeApsFrame(frame));
  }

  private end(address64: string): void {
    const search = this.searches.get(address64);
    this.searches.delete(address64);
    search?.timeout?.cancel();
    for (const done of search?.waiting ?? []) done();
  }
}
