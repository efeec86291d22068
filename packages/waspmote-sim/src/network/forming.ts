import type { NetworkNode } from './node';
import { Pan } from './pan';

/** Every radio here can use the channels up to this one. */
const HIGHEST_COMMON_CHANNEL = 24;
const SEND_KEY_IN_CLEAR = 0x01;

/** A new network on a quiet channel, with a 16-bit PAN ID that no other uses. */
export function formPan({ settings, network, random }: NetworkNode): Pan {
  const identities = [...network.pans].map((pan) => pan.identity);
  const preferences = [
    (channel: number) => channel <= HIGHEST_COMMON_CHANNEL,
    (channel: number) => network.medium.jammingMw(channel) === 0,
    (channel: number) => identities.every((identity) => identity.channel !== channel),
  ];
  const channels = preferences.reduce(
    (left, isGood) => (left.some(isGood) ? left.filter(isGood) : left),
    settings.channels,
  );

  let panId = settings.forcedPanId;
  while (panId === null) {
    const candidate = random.below(0xffff);
    if (identities.every((identity) => identity.panId !== candidate)) panId = candidate;
  }
  const word = (): bigint => BigInt(1 + random.below(2 ** 32 - 2));
  return new Pan({
    extendedPanId: settings.extendedPanId || (word() << 32n) | word(),
    panId,
    channel: channels[random.below(channels.length)]!,
    stackProfile: settings.stackProfile,
    secured: settings.secured,
    linkKey: settings.encryptionOptions & SEND_KEY_IN_CLEAR ? null : settings.linkKey,
  });
}
