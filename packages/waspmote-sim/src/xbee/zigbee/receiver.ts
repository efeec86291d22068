import { decodeIoSample, decodeNodeRecord, familyOf, type Frame } from 'xbee-link';
import { FrameType } from '../../api-frame';
import { UNCONFIRMED } from '../../unconfirmed';
import type { GroupTable } from '../../zigbee/aps/group-table';
import { replyTo, type Delivery } from '../../zigbee/aps/messages';
import { ZDO_ENDPOINT } from '../../zigbee/zdo/messages';
import type { Firmware } from '../firmware';
import type { ModuleServices } from '../network-firmware';
import type { Commissioning } from './commissioning';
import { Cluster, DATA_ENDPOINT, DEVICE_ENDPOINT, digiClusterOf, Service } from './digi-profile';
import type { Discovery } from './discovery';
import { answerGroupCommand, isGroupCommand } from './group-commands';
import type { Send } from './outgoing';
import { sourceOf } from './recipients';
import type { RemoteAt } from './remote-at';

/** The transmit option that sends to a group, on the radios that have groups. */
export const multicastOption = (firmware: Firmware): number => familyOf(firmware)?.transmitOptions.Multicast ?? 0;

export interface MessageHandlers {
  readonly module: Pick<ModuleServices, 'apiMode' | 'at' | 'emit' | 'firmware' | 'output'>;
  readonly remoteAt: Pick<RemoteAt, 'answer' | 'showReply'>;
  readonly discovery: Pick<Discovery, 'answer' | 'takeReply'>;
  readonly commissioning: Pick<Commissioning, 'leaveWithAll'>;
  readonly groups: GroupTable;
  readonly send: Send;
}

/** The frame that a host with AO=0 gets. */
function plainFrame(delivery: Delivery, digiCluster: number | undefined): Frame {
  const { source64, source16 } = sourceOf(delivery);
  const { options, message } = delivery;
  const sample = digiCluster === Cluster.IoSample && decodeIoSample(message.data);
  if (sample) return { type: FrameType.IoSample, source64, source16, options, ...sample };
  const record = digiCluster === Cluster.NodeIdentification && decodeNodeRecord(message.data);
  if (record) return { type: FrameType.NodeIdentification, source64, source16, options, ...record };
  return { type: FrameType.Receive, source64, source16, options, data: message.data };
}

function explicitFrame(delivery: Delivery): Frame {
  const { source64, source16 } = sourceOf(delivery);
  const { sourceEndpoint, destEndpoint, clusterId, profileId, data } = delivery.message;
  const { options } = delivery;
  return {
    type: FrameType.ExplicitReceive,
    source64,
    source16,
    sourceEndpoint,
    destEndpoint,
    clusterId,
    profileId,
    options,
    data,
  };
}

/** False if the message is not one that the firmware answers itself. */
function serve(
  { module, remoteAt, discovery, commissioning, groups, send }: MessageHandlers,
  delivery: Delivery,
): boolean {
  const { message } = delivery;
  const service = digiClusterOf(message, DEVICE_ENDPOINT);
  if (service === Service.RemoteAt) remoteAt.answer(delivery);
  else if (service === Service.DiscoverNodes || service === Service.DiscoverName) discovery.answer(delivery);
  else if (service === Service.DiscoveryReply) discovery.takeReply(delivery);
  else if (service === Service.ResetNetwork) commissioning.leaveWithAll();
  else if (isGroupCommand(message) && multicastOption(module.firmware))
    send(replyTo(delivery, answerGroupCommand(groups, message)));
  else if (digiClusterOf(message, DATA_ENDPOINT) === Cluster.Loopback) {
    const echo = { ...message, sourceEndpoint: message.destEndpoint, destEndpoint: message.sourceEndpoint };
    send(replyTo(delivery, { ...echo, clusterId: UNCONFIRMED.echoCluster }));
  } else return false;
  return true;
}

/** Acts on a message from the air. False if it was for the host and the output buffer had no room. */
export function receiveMessage(handlers: MessageHandlers, delivery: Delivery): boolean {
  const { module } = handlers;
  const { message } = delivery;
  const isExplicit = module.at.number('AO') !== 0;
  if (message.destEndpoint === ZDO_ENDPOINT) return !isExplicit || module.emit(explicitFrame(delivery));
  if (digiClusterOf(message, DEVICE_ENDPOINT) === Service.RemoteAtReply) return handlers.remoteAt.showReply(delivery);
  if (serve(handlers, delivery)) return true;

  const digiCluster = digiClusterOf(message, DATA_ENDPOINT);
  if (module.apiMode) return module.emit(isExplicit ? explicitFrame(delivery) : plainFrame(delivery, digiCluster));
  return digiCluster === Cluster.IoSample || digiCluster === Cluster.NodeIdentification || module.output(message.data);
}
