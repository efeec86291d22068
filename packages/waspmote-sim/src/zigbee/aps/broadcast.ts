import { DeliveryStatus, TransmitOption } from 'xbee-link';
import { NwkAddress } from '../nwk/addresses';
import { dataFrame } from '../nwk/framing';
import { apsFrame, ApsFrameType, DeliveryMode, encodeApsFrame } from './frames';
import { payloadLimitBytes } from './payload-size';
import { LOCAL_FAILURES, Transmission } from './transmission';

/** A message to all, or to a group. Nobody acknowledges it, so success says only that it has left. */
export class Broadcast extends Transmission {
  start(): void {
    const { nib, nwk, faults } = this.node;
    const { to, message, radius, isHousekeeping } = this.request;
    const { group } = to;
    // A group's address takes one byte more than an endpoint.
    const limit =
      payloadLimitBytes({ hasNetworkSecurity: nib.settings.secured, isBroadcast: true }) - Number(group !== undefined);
    if (this.has(TransmitOption.Encrypted))
      return this.fail(DeliveryStatus.EncryptedBroadcast, 'bad-encryption-option');
    if (message.data.length > limit) return this.fail(DeliveryStatus.PayloadTooLarge, 'too-large');

    this.tag?.attempted();
    if (!isHousekeeping && faults.drop.strikes()) {
      this.tag?.lost('dropped');
      return this.succeed(NwkAddress.Unknown);
    }
    const deliveryMode = group === undefined ? DeliveryMode.Broadcast : DeliveryMode.Group;
    const frame = apsFrame(ApsFrameType.Data, message, nib.sequences.aps.next(), message.data, {
      deliveryMode,
      group,
    });
    nwk.broadcasts.send(dataFrame(nib, { dest16: to.dest16, radius }, encodeApsFrame(frame)), this.tag, (result) => {
      if (result === 'sent') this.succeed(NwkAddress.Unknown);
      else this.fail(LOCAL_FAILURES[result] ?? DeliveryStatus.NoMacAck);
    });
  }
}
