import { Address, AtStatus, DeliveryStatus, FrameType, TransmitOption, type RemoteAtCommandFrame } from 'xbee-link';
import type { Delivery, Service } from '../network/message';
import { runAtCommand, type AtReply } from './at-commands';
import { replyTo, serviceMessage } from './digi-profile';
import type { XBeeModule } from './module';

const NO_BYTES = Buffer.alloc(0);

export function sendRemoteAt(module: XBeeModule, frame: RemoteAtCommandFrame): void {
  const { frameId, dest64, dest16, options, command, parameter } = frame;
  let isAnswered = false;
  const apply = (options & TransmitOption.ApplyChanges) !== 0;
  const service: Service = {
    kind: 'remote-at',
    frameId,
    command,
    parameter,
    apply,
    answered: () => (isAnswered = true),
  };
  const message = serviceMessage(service, Buffer.concat([Buffer.from(command, 'latin1'), parameter]));
  module.node.outbox.send({ dest64, dest16, message, options, radius: 0 }, ({ deliveryStatus }) => {
    if (deliveryStatus === DeliveryStatus.Success || isAnswered || frameId === 0) return;
    // As captured on an S2B.
    const failure = { source16: Address.Unknown16, status: AtStatus.TransmissionFailed, value: NO_BYTES };
    module.emit({ type: FrameType.RemoteAtResponse, frameId, source64: dest64, command, ...failure });
  });
}

export function answerRemoteAt(module: XBeeModule, request: Service & { kind: 'remote-at' }, delivery: Delivery): void {
  const { frameId, command, parameter, apply, answered } = request;
  const reply = ({ status, value = NO_BYTES, delayMs = 0, afterwards }: AtReply): void => {
    // A change that takes the node off its network has to wait until the reply is out.
    if (apply && !module.at.wouldLeaveNetwork) module.applyChanges();
    const finish = (): void => {
      afterwards?.();
      if (apply) module.applyChanges();
    };
    if (frameId === 0) return finish();
    const service: Service = { kind: 'remote-at-reply', frameId, command, status, value, answered };
    const message = serviceMessage(service, Buffer.concat([Buffer.from(command, 'latin1'), Buffer.of(status), value]));
    module.after(delayMs, () => module.node.outbox.send(replyTo(delivery, message), () => module.after(0, finish)));
  };
  runAtCommand(module, command, parameter, { reply });
}

/** False if the output buffer had no room. */
export function showRemoteAtReply(
  module: XBeeModule,
  { frameId, command, status, value, answered }: Service & { kind: 'remote-at-reply' },
  { source64, source16 }: Delivery,
): boolean {
  answered?.();
  return module.emit({ type: FrameType.RemoteAtResponse, frameId, source64, source16, command, status, value });
}
