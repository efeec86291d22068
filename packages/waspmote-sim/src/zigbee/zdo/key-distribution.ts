import { Address } from 'xbee-link';
import type { Span } from '../../air/span';
import { US_PER_SECOND } from '../../time/clock';
import { UNCONFIRMED } from '../../unconfirmed';
import { ApsCommandId, encodeApsCommand, type ApsCommand } from '../aps/commands';
import { apsFrame, ApsFrameType, DeliveryMode } from '../aps/frames';
import { sealApsFrame } from '../aps/security';
import type { Nib } from '../nib';
import { NwkAddress } from '../nwk/addresses';
import type { Joiner } from '../nwk/admission';
import type { NwkFrame } from '../nwk/frames';
import { dataFrame } from '../nwk/framing';
import type { NetworkLayer } from '../nwk/network-layer';
import { viaRelays } from '../nwk/source-routes';
import type { NetworkKey, NetworkKeys } from '../security/network-keys';

/** The receiver that a key names when it is for every node. */
const EVERY_NODE_64 = '0000000000000000';
/** With a longer source route, a tunnelled key would not fit in one frame. */
const MOST_TUNNEL_RELAYS = 7;

/**
 * Brings the network key to joining nodes, and replaces it. Without a trust centre, the joiner's parent sends the key.
 * With one, the parent reports the joiner, and passes on what the trust centre sends back.
 */
export class KeyDistribution {
  private readonly awaitingTrustCentre: Joiner[] = [];

  constructor(
    private readonly nib: Nib,
    private readonly keys: NetworkKeys,
    private readonly nwk: Pick<NetworkLayer, 'broadcasts' | 'children' | 'forwarding' | 'hops' | 'sourceRoutes'>,
    private readonly onSwitched: () => void,
  ) {}

  admit(joiner: Joiner): void {
    const { trustCentre64 } = this.nib.network;
    if (trustCentre64 === null || this.isTrustCentre) return this.handTo(joiner, this.keyFrameFor(joiner.address64));
    if (this.awaitingTrustCentre.push(joiner) > UNCONFIRMED.openAssociations) this.awaitingTrustCentre.shift();
    this.send(NwkAddress.Coordinator, { id: ApsCommandId.UpdateDevice, ...joiner });
  }

  /** A trust centre announces a new key, and tells all to use it once that has spread. ZB manual, page 75. */
  replaceKey(key: string): void {
    if (!this.isTrustCentre) return;
    const next = { key, sequence: (this.keys.active.sequence + 1) & 0xff };
    this.keys.prepare(next);
    this.broadcast(this.transport(next, EVERY_NODE_64));
    this.nib.timers.after(UNCONFIRMED.keySwitchS * US_PER_SECOND, () => {
      this.switchTo(next.sequence);
      this.broadcast({ id: ApsCommandId.SwitchKey, sequence: next.sequence });
    });
  }

  take(command: ApsCommand, { source16 }: NwkFrame): void {
    if (command.id === ApsCommandId.UpdateDevice) {
      const dest64 = command.address64;
      if (this.isTrustCentre) this.send(source16, { id: ApsCommandId.Tunnel, dest64, frame: this.keyFrameFor(dest64) });
    } else if (command.id === ApsCommandId.Tunnel) {
      const joiner = this.awaitingTrustCentre.findLast(({ address64 }) => address64 === command.dest64);
      if (joiner) this.handTo(joiner, command.frame);
    } else if (command.id === ApsCommandId.TransportKey) {
      this.keys.prepare({ key: command.key, sequence: command.sequence });
    } else {
      this.switchTo(command.sequence);
    }
  }

  private get isTrustCentre(): boolean {
    return this.nib.network.trustCentre64 === this.nib.address64;
  }

  private switchTo(sequence: number): void {
    if (this.keys.switchTo(sequence)) this.onSwitched();
  }

  private transport(key: NetworkKey, dest64: string): ApsCommand {
    return {
      id: ApsCommandId.TransportKey,
      ...key,
      dest64,
      source64: this.nib.network.trustCentre64 ?? Address.Unknown64,
    };
  }

  /** With no link key, the network key travels in clear. ZB manual, page 74. */
  private keyFrameFor(joiner64: string): Span {
    const { linkKey, sendsKeyInClear } = this.nib.settings;
    return this.encode(this.transport(this.keys.active, joiner64), { isSecured: linkKey !== null && !sendsKeyInClear });
  }

  private encode(command: ApsCommand, details: { isSecured?: boolean; deliveryMode?: number }): Span {
    const counter = this.nib.sequences.aps.next();
    return sealApsFrame(
      this.nib,
      apsFrame(ApsFrameType.Command, undefined, counter, encodeApsCommand(command), details),
    );
  }

  /** This is the one frame of a secured network that goes without network security. */
  private handTo({ address16 }: Joiner, keyFrame: Span): void {
    const { children, hops } = this.nwk;
    const frame = { ...dataFrame(this.nib, { dest16: address16, radius: 1 }, keyFrame), isSecured: false };
    if (children.get(address16)) hops.hold(address16, frame, undefined);
    else hops.send(address16, frame, undefined);
  }

  private send(dest16: number, command: ApsCommand): void {
    const relays = this.nwk.sourceRoutes.recordedFrom(dest16);
    const { sourceRoute, nextHop16 } = viaRelays(
      dest16,
      relays && relays.length <= MOST_TUNNEL_RELAYS ? relays : undefined,
    );
    const frame = dataFrame(this.nib, { dest16, sourceRoute }, this.encode(command, {}));
    this.nwk.forwarding.send({ frame, tag: undefined, nextHop16 });
  }

  private broadcast(command: ApsCommand): void {
    const payload = this.encode(command, { deliveryMode: DeliveryMode.Broadcast });
    this.nwk.broadcasts.send(dataFrame(this.nib, { dest16: NwkAddress.All }, payload), undefined);
  }
}
