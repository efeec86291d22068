import type { NetworkNode } from './node';
import { Pan } from './pan';
import { fitsPan } from './scan';

/** Every radio here can use the channels up to this one. */
const HIGHEST_COMMON_CHANNEL = 24;
const SEND_KEY_IN_CLEAR = 0x01;

/** With both PAN IDs forced, a coordinator can take the place of one that has gone, unless security is on. */
function abandonedPan({ settings, network }: NetworkNode): Pan | undefined {
  if (settings.secured || settings.extendedPanId === 0n) return undefined;
  return [...network.pans].find(
    (pan) =>
      pan.identity.panId === settings.forcedPanId &&
      fitsPan(settings, pan) &&
      !pan.identity.secured &&
      !pan.coordinator?.pan,
  );
}

export const formPan = (node: NetworkNode): Pan => abandonedPan(node) ?? newPan(node);

/** On a quiet channel, with a 16-bit PAN ID that no other uses. */
function newPan({ settings, network, random }: NetworkNode): Pan {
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
