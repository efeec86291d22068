import { ReceiveOption } from '../../api-frame';
import { flag, NO_BYTES } from '../../mac/bytes';
import type { Tag } from '../../trace/tag';
import type { NwkFrame } from '../nwk/frames';
import { dataFrame } from '../nwk/framing';
import { viaRelays } from '../nwk/source-routes';
import { decodeApsCommand, type ApsCommand } from './commands';
import { apsFrame, ApsFrameType, decodeApsFrame, DeliveryMode, type ApsFrame } from './frames';
import type { GroupTable } from './group-table';
import { Reassembly } from './reassembly';
import { openApsPayload, sealApsFrame } from './security';
import type { SendQueue } from './send-queue';
import type { SendingNode } from './transmission';

export interface ReceivingNode extends Pick<SendingNode, 'nib' | 'nwk' | 'addresses' | 'deliver'> {
  readonly groups: GroupTable;
  readonly sendQueue: Pick<SendQueue, 'awaitingAck'>;
  /** An acknowledgement or a fragment has arrived. */
  hear(rssiDbm: number): void;
  takeCommand(command: ApsCommand, from: NwkFrame): void;
}

/** Takes the APS frames for a node: acknowledges them, puts fragments together, and delivers messages. */
export class Receiver {
  private readonly reassembly: Reassembly;

  constructor(private readonly node: ReceivingNode) {
    this.reassembly = new Reassembly(node.nib);
  }

  receive(from: NwkFrame, rssiDbm: number, tag: Tag | undefined): void {
    const { node } = this;
    const frame = decodeApsFrame(from.payload);
    if (!frame) return;
    const payload = openApsPayload(node.nib, from.payload, frame, from.source64);
    if (!payload) return tag?.lost('not-verified');
    if (frame.type === ApsFrameType.Command) {
      const command = decodeApsCommand(payload);
      return command && node.takeCommand(command, from);
    }
    if (frame.type === ApsFrameType.Ack) return this.takeAck(from, frame, rssiDbm);

    let data: Buffer | 'taken' | 'refused' = payload;
    if (frame.fragment) {
      if (!node.nib.settings.acceptsFragments) return tag?.lost('fragments-refused');
      data = this.reassembly.add(from.source16, frame.counter, frame.fragment, payload);
      if (data === 'refused') return tag?.lost('reassembly-busy');
    }
    if (frame.wantsAck) this.acknowledge(from, frame, tag);
    if (data === 'taken') node.hear(rssiDbm);
    else this.deliver(from, frame, data, rssiDbm, tag);
  }

  private takeAck(from: NwkFrame, { counter, fragment }: ApsFrame, rssiDbm: number): void {
    const { node } = this;
    const unicast = node.sendQueue.awaitingAck(from.source16, counter, fragment);
    if (unicast?.losesThisAck()) return;
    if (!unicast?.request.isHousekeeping) node.hear(rssiDbm);
    if (from.isFromEndDevice && from.source64) node.addresses.learn(from.source64, from.source16, true);
    unicast?.acknowledge();
  }

  /** An XBee does not filter duplicates: a message whose acknowledgement is lost arrives again. ZB manual, page 31. */
  private acknowledge({ source16, source64 }: NwkFrame, frame: ApsFrame, tag: Tag | undefined): void {
    const { nib, nwk } = this.node;
    const { clusterId, profileId, isSecured } = frame;
    const endpoints = { sourceEndpoint: frame.destEndpoint, destEndpoint: frame.sourceEndpoint, clusterId, profileId };
    const fragment = frame.fragment?.isFirst ? { isFirst: true, block: 0 } : frame.fragment;
    const ack = sealApsFrame(
      nib,
      apsFrame(ApsFrameType.Ack, endpoints, frame.counter, NO_BYTES, { isSecured, fragment }),
    );
    const { sourceRoute, nextHop16 } = viaRelays(source16, nwk.sourceRoutes.recordedFrom(source16));
    const to = { dest16: source16, dest64: source64, sourceRoute };
    nwk.forwarding.send({
      frame: dataFrame(nib, to, ack),
      tag: tag?.ack,
      nextHop16: nextHop16 ?? nwk.forwarding.returnHop(source16),
    });
  }

  private deliver(from: NwkFrame, frame: ApsFrame, data: Buffer, rssiDbm: number, tag: Tag | undefined): void {
    const { node } = this;
    const { source16, source64, isFromEndDevice } = from;
    const { sourceEndpoint, clusterId, profileId, deliveryMode } = frame;
    const options =
      (deliveryMode === DeliveryMode.Unicast
        ? flag(frame.wantsAck, ReceiveOption.Acknowledged)
        : ReceiveOption.Broadcast) |
      flag(frame.isSecured, ReceiveOption.Encrypted) |
      flag(isFromEndDevice, ReceiveOption.FromEndDevice);
    if (source64 !== undefined) node.addresses.learn(source64, source16, isFromEndDevice);
    const endpoints = deliveryMode === DeliveryMode.Group ? node.groups.endpointsIn(frame.group) : [frame.destEndpoint];
    for (const destEndpoint of endpoints) {
      const message = { sourceEndpoint, destEndpoint, clusterId, profileId, data };
      node.deliver({ source16, source64, message, options, rssiDbm, tag });
    }
  }
}
