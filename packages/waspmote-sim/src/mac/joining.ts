// What the MAC does for a node that is looking for a network: scans, association and the orphan notice.
import { US_PER_MS } from '../time/clock';
import { delay, until, type Procedure } from '../time/procedure';
import { UNCONFIRMED } from '../unconfirmed';
import type { MacResult } from './channel-access';
import {
  AssociationStatus,
  decodeMacBeacon,
  decodeMacCommand,
  MacCommandId,
  type MacBeacon,
  type MacCommand,
} from './commands';
import { BROADCAST, MacFrameType, type MacAddress } from './frames';
import type { Addressing, Heard, Mac } from './mac';

/** 960 symbols. */
const SUPERFRAME_US = 15_360;

/** What a scan learns of one router or coordinator. */
export interface PanDescriptor extends MacBeacon {
  channel: number;
  panId: number;
  address16: number;
  lqi: number;
}

/** The time that a scan spends on each channel. ZB manual, page 132. */
export const dwellUs = (scanExponent: number): number => 2 ** scanExponent * SUPERFRAME_US;

const commandIn = ({ frame }: Heard): MacCommand | undefined =>
  frame.type === MacFrameType.Command ? decodeMacCommand(frame.payload) : undefined;

function send(mac: Mac, command: MacCommand, addressing: Addressing): Procedure<MacResult> {
  return until((resume) => mac.sendCommand(command, addressing, resume));
}

/** Asks for beacons on one channel after another, until some come, and gives those. None means that all were silent. */
export function* activeScan(mac: Mac, channels: readonly number[], scanExponent: number): Procedure<PanDescriptor[]> {
  const found: PanDescriptor[] = [];
  let [channel, asked] = [0, 0];
  const collect = ({ frame, signal }: Heard): undefined => {
    const beacon = frame.type === MacFrameType.Beacon && decodeMacBeacon(frame.payload);
    if (!beacon || typeof frame.source !== 'number') return;
    if (found.some(({ panId, address16 }) => panId === frame.sourcePan && address16 === frame.source)) return;
    found.push({ channel, panId: frame.sourcePan, address16: frame.source, lqi: signal.lqi, ...beacon });
  };
  const askNext = (): boolean => {
    if (found.length > 0 || asked === channels.length) return false;
    channel = channels[asked++]!;
    mac.stop();
    mac.start(channel);
    mac.radio.hearsBroadcasts = true;
    mac.sendCommand({ id: MacCommandId.BeaconRequest }, { dest: BROADCAST, source: undefined });
    return true;
  };
  if (askNext()) yield* mac.arrivals.first(dwellUs(scanExponent), collect, askNext);
  return found;
}

export interface Association {
  address16: number;
  parent64: string;
}

/** Asks a parent for a short address, and polls for the answer. Gives undefined if none came. */
export function* associate(
  mac: Mac,
  { channel, panId, address16: dest }: Pick<PanDescriptor, 'channel' | 'panId'> & { address16: MacAddress },
  capability: number,
): Procedure<Association | 'refused' | undefined> {
  const source = mac.address64;
  mac.start(channel, panId);
  const request = { id: MacCommandId.AssociationRequest, capability };
  if ((yield* send(mac, request, { dest, source, sourcePan: BROADCAST })) !== 'sent') return undefined;
  yield* delay(mac.clock, UNCONFIRMED.associationWaitMs * US_PER_MS);
  if ((yield* send(mac, { id: MacCommandId.DataRequest }, { dest, source })) !== 'sent') return undefined;
  return yield* mac.arrivals.first(UNCONFIRMED.collectWaitMs * US_PER_MS, (heard) => {
    const response = commandIn(heard);
    if (response?.id !== MacCommandId.AssociationResponse) return undefined;
    if (response.status !== AssociationStatus.Success) return 'refused';
    return { address16: response.address16, parent64: String(heard.frame.source) };
  });
}

export interface Realignment extends Association {
  panId: number;
  parent16: number;
}

/** Asks whether any parent on this channel has this node as its child. */
export function* orphanScan(mac: Mac, channel: number): Procedure<Realignment | undefined> {
  mac.stop();
  mac.start(channel);
  mac.sendCommand({ id: MacCommandId.OrphanNotice }, { dest: BROADCAST, source: mac.address64 });
  return yield* mac.arrivals.first(UNCONFIRMED.orphanScanMs * US_PER_MS, (heard) => {
    const answer = commandIn(heard);
    if (answer?.id !== MacCommandId.Realignment) return undefined;
    const { panId, parent16, address16 } = answer;
    return { panId, parent16, address16, parent64: String(heard.frame.source) };
  });
}
