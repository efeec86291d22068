import { decodeIoSample, decodeNodeRecord, FrameType, ReceiveOption, type Frame } from 'xbee-link';
import type { Delivery, Service } from '../network/message';
import { UNCONFIRMED } from '../unconfirmed';
import { Cluster, DATA_ENDPOINT, DIGI_PROFILE, replyTo } from './digi-profile';
import type { XBeeModule } from './module';
import { answerRemoteAt, showRemoteAtReply } from './remote-at';
import { handleZdo, ZDO_ENDPOINT } from './zdo';

const AO_WITH_ZDO_REQUESTS = 3;

function serve(module: XBeeModule, service: Service, delivery: Delivery): boolean {
  const { source64, source16, message } = delivery;
  switch (service.kind) {
    case 'remote-at-reply':
      return showRemoteAtReply(module, service, delivery);
    case 'many-to-one':
      return module.emit({ type: FrameType.ManyToOneRequest, source64, source16, reserved: 0 });
    case 'remote-at':
      answerRemoteAt(module, service, delivery);
      return true;
    case 'discovery':
      module.discovery.answer(service, delivery);
      return true;
    case 'discovery-reply':
      module.discovery.collect(service.id, message.data);
      return true;
  }
}

/** The frame that a host with AO=0 gets. */
function plainFrame({ source64, source16, options, message: { data } }: Delivery, digiCluster?: number): Frame {
  const sample = digiCluster === Cluster.IoSample && decodeIoSample(data);
  if (sample) return { type: FrameType.IoSample, source64, source16, options, ...sample };
  const record = digiCluster === Cluster.NodeIdentification && decodeNodeRecord(data);
  if (record) return { type: FrameType.NodeIdentification, source64, source16, options, ...record };
  return { type: FrameType.Receive, source64, source16, options, data };
}

function explicitFrame({ source64, source16, options, message }: Delivery): Frame {
  return { type: FrameType.ExplicitReceive, source64, source16, options, ...message };
}

/** Acts on a message from the air. False if it was for the host and the output buffer had no room. */
export function receiveMessage(module: XBeeModule, delivery: Delivery): boolean {
  const { source64, source16, message, rssiDbm, routeRecord } = delivery;
  const { service, sourceEndpoint, destEndpoint, clusterId, profileId, data } = message;
  if (rssiDbm !== null && (!service || UNCONFIRMED.managementSetsDb)) module.hear(rssiDbm);
  module.sleep.noteActivity();
  if (routeRecord) {
    const options = ReceiveOption.Acknowledged;
    module.emit({ type: FrameType.RouteRecord, source64, source16, options, hops: routeRecord });
  }
  if (service) return serve(module, service, delivery);

  const outputOption = module.at.number('AO');
  if (destEndpoint === ZDO_ENDPOINT) {
    const isForHost = handleZdo(module.node, delivery, outputOption === AO_WITH_ZDO_REQUESTS);
    return !isForHost || outputOption === 0 || module.emit(explicitFrame(delivery));
  }

  const digiCluster = profileId === DIGI_PROFILE && destEndpoint === DATA_ENDPOINT ? clusterId : undefined;
  if (digiCluster === Cluster.Loopback) {
    const echo = { sourceEndpoint: destEndpoint, destEndpoint: sourceEndpoint, profileId, data };
    module.node.outbox.send(replyTo(delivery, { ...echo, clusterId: UNCONFIRMED.echoCluster }));
    return true;
  }
  if (module.apiMode)
    return module.emit(outputOption === 0 ? plainFrame(delivery, digiCluster) : explicitFrame(delivery));
  return digiCluster === Cluster.IoSample || digiCluster === Cluster.NodeIdentification || module.output(data);
}
