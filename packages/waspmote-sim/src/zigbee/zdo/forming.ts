import { activeScan, dwellUs } from '../../mac/joining';
import { delay, type Procedure } from '../../time/procedure';
import type { Random } from '../../time/random';
import type { Node, SavedNetwork } from '../nib';
import { NwkAddress } from '../nwk/addresses';
import { NetworkKeys } from '../security/network-keys';
import type { StackSettings } from '../settings';

/** Every radio here can use the channels up to this one. */
const HIGHEST_COMMON_CHANNEL = 24;
/** A channel counts as quiet if it is no more than this above the quietest. */
const QUIET_WITHIN_DB = 3;

const randomHex = (random: Random, words: number): string =>
  Array.from({ length: words }, () => (1 + random.below(2 ** 32 - 2)).toString(16).padStart(8, '0'))
    .join('')
    .toUpperCase();

export const chooseNetworkKey = ({ networkKey }: StackSettings, random: Random): string =>
  networkKey ?? randomHex(random, 4);

export interface Surroundings {
  readonly networks: readonly Pick<SavedNetwork, 'channel' | 'panId'>[];
  readonly isQuiet: (channel: number) => boolean;
}

/**
 * A coordinator's network: on a quiet channel, with a 16-bit PAN ID that no other uses. With II it can take the place
 * of a coordinator that has gone, and then it goes to the channel on which that PAN ID is in use.
 */
export function newNetwork(
  { settings, address64 }: Pick<Node, 'settings' | 'address64'>,
  random: Random,
  { networks, isQuiet }: Surroundings,
): SavedNetwork {
  const preferences = [
    (channel: number) => networks.some((other) => other.channel === channel && other.panId === settings.forcedPanId),
    (channel: number) => channel <= HIGHEST_COMMON_CHANNEL,
    isQuiet,
    (channel: number) => networks.every((other) => other.channel !== channel),
  ];
  const channels = preferences.reduce(
    (left, isGood) => (left.some(isGood) ? left.filter(isGood) : left),
    settings.channels,
  );
  let panId = settings.forcedPanId;
  while (panId === null) {
    const candidate = random.below(0xffff);
    if (networks.every((other) => other.panId !== candidate)) panId = candidate;
  }
  return {
    panId,
    extendedPanId: settings.extendedPanId ?? randomHex(random, 2),
    channel: channels[random.below(channels.length)]!,
    joinedWith: settings,
    address16: NwkAddress.Coordinator,
    depth: 0,
    parent: undefined,
    children: [],
    keys: settings.secured ? new NetworkKeys({ key: chooseNetworkKey(settings, random), sequence: 0 }) : undefined,
    trustCentre64: settings.secured && settings.isTrustCentre ? address64 : null,
  };
}

/** A coordinator scans twice: for energy, and then for beacons. ZB manual, pages 36 and 37. */
export function* form(node: Node): Procedure<SavedNetwork> {
  const { clock, mac, settings } = node;
  const energiesDbm = new Map<number, number>();
  for (const channel of settings.channels) {
    yield* delay(clock, dwellUs(settings.scanExponent));
    energiesDbm.set(channel, mac.radio.energyDbm(channel));
  }
  const networks: Surroundings['networks'][number][] = [];
  for (const channel of settings.channels) networks.push(...(yield* activeScan(mac, [channel], settings.scanExponent)));
  const quietDbm = Math.min(...energiesDbm.values()) + QUIET_WITHIN_DB;
  return newNetwork(node, node.random, { networks, isQuiet: (channel) => energiesDbm.get(channel)! <= quietDbm });
}
