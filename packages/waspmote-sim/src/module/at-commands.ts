import {
  Address,
  atAccepts,
  atCommand,
  AtStatus,
  atSupported,
  encodeAtValue,
  encodeIoSample,
  SourceEvent,
  type AtCommand,
} from 'xbee-link';
import { payloadLimitBytes } from '../network/packet-size';
import { US_PER_MS } from '../time/clock';
import { UNCONFIRMED } from '../unconfirmed';
import { storedValue } from './at-store';
import { ALL_ROUTERS_64, hexDigits } from './digi-profile';
import { firmwareVersion } from './firmware';
import { SUPPLY_COUNTS } from './io-lines';
import type { XBeeModule } from './module';
import { permitJoiningRequest } from './zdo';

const NO_BYTES = Buffer.alloc(0);
const RESET_DELAY_MS = 2000;
const NETWORK_RESET_MS = 10_000;
const BUTTON_AWAKE_MS = 30_000;
const BUTTON_JOIN_S = 60;
const ROOM_TEMPERATURE_C = 25;

export interface AtReply {
  status: number;
  value?: Buffer;
  /** How long the command itself takes. */
  delayMs?: number;
  /** Done once the reply is on its way, since it may take the node off the network. */
  afterwards?: () => void;
}

/** Where the replies to one command go. A discovery has many. */
export interface AtResponder {
  reply(reply: AtReply): void;
  discoveryEnded?(): void;
}

/** The values that a module reports rather than stores. */
const READINGS: Record<string, (module: XBeeModule) => number | string> = {
  SH: ({ node }) => node.address64.slice(0, 8),
  SL: ({ node }) => node.address64.slice(8),
  MY: ({ node }) => (node.pan ? node.address16 : Address.Unknown16),
  MP: ({ node }) => (node.pan && node.parent?.address16) ?? Address.Unknown16,
  NC: ({ node }) => node.membership.freeChildSlots(),
  NP: ({ node, apiMode }) =>
    apiMode ? UNCONFIRMED.apiPayloadLimit : payloadLimitBytes({ networkSecurity: node.settings.secured }),
  CH: ({ node }) => node.station.channel,
  OP: ({ node }) => hexDigits(node.pan?.identity.extendedPanId ?? 0, 16),
  OI: ({ node }) => node.pan?.identity.panId ?? 0xffff,
  AI: ({ node }) => node.membership.joinState,
  PP: ({ radio, at }) => radio.powerDbm[4]! + at.number('PM') * radio.boost.powerDb,
  DB: ({ lastRssiDbm }) => lastRssiDbm,
  '%V': () => SUPPLY_COUNTS,
  TP: () => ROOM_TEMPERATURE_C,
  VR: ({ firmware }) => firmwareVersion(firmware),
  HV: ({ radio }) => radio.hardwareVersion,
};

const ok = (afterwards?: () => void): AtReply => ({ status: AtStatus.Ok, afterwards });

function pressButton(module: XBeeModule, presses: number): void {
  const { node, at } = module;
  if (presses === 1) {
    module.sleep.stayAwake(BUTTON_AWAKE_MS);
    if (node.pan) module.discovery.identify(SourceEvent.Button);
    else node.membership.search();
  } else if (presses === 2) {
    const seconds = at.number('NJ') % 0xff || BUTTON_JOIN_S;
    node.membership.permitJoining(Math.max(seconds, node.settings.joinWindowS));
    module.broadcast(permitJoiningRequest(seconds), ALL_ROUTERS_64);
  } else {
    at.restoreFactoryValues();
    node.membership.leave();
    module.applyChanges();
  }
}

function resetNetwork({ node, clock }: XBeeModule): void {
  const { pan } = node;
  if (!pan) return node.membership.leave();
  const inReach = [...pan.members.values()].filter(
    (member) => member === node || node.network.routing.find(node, member),
  );
  clock.after(NETWORK_RESET_MS * US_PER_MS, () => {
    for (const member of inReach) if (member.pan === pan) member.membership.leave();
  });
}

const ACTIONS: Record<string, (module: XBeeModule, value: number | undefined) => AtReply> = {
  AC: (module) => ok(() => module.applyChanges()),
  CN: (module) => ok(() => module.applyChanges()),
  WR({ at }) {
    at.save();
    return { ...ok(), delayMs: UNCONFIRMED.flashWriteMs };
  },
  RE({ at }) {
    at.restoreFactoryValues();
    return ok();
  },
  FR: (module) => ok(() => module.resetAfter(RESET_DELAY_MS)),
  NR: (module, scope) => ok(() => (scope === 1 ? resetNetwork(module) : module.node.membership.leave())),
  CB: (module, presses) => (presses ? ok(() => pressButton(module, presses)) : { status: AtStatus.InvalidParameter }),
  DA: ({ node }) => ok(() => node.membership.leave()),
  SI: ({ sleep }) => ok(() => sleep.sleepSoon()),
  IS({ io }) {
    const sample = io.sample();
    return sample ? { status: AtStatus.Ok, value: encodeIoSample(sample) } : { status: AtStatus.Error };
  },
};

function read(module: XBeeModule, { name, kind }: AtCommand): Buffer {
  if (kind === 'key') return NO_BYTES;
  return encodeAtValue(name, READINGS[name]?.(module) ?? module.at.read(name), module.firmware);
}

function refusal(module: XBeeModule, command: AtCommand, parameter: Buffer): number | undefined {
  const { hardware, image } = module.firmware;
  if (!atSupported(command, { hardware, image })) return AtStatus.InvalidCommand;
  if (!module.supports(command)) return UNCONFIRMED.wrongRoleStatus;
  if (parameter.length === 0) return undefined;
  if (command.access === 'read-only') return UNCONFIRMED.readOnlyWriteStatus;
  return atAccepts(command, parameter, module.firmware) ? undefined : AtStatus.InvalidParameter;
}

/** Carries out one AT command, however it came. A write waits for `applyChanges`. */
export function runAtCommand(module: XBeeModule, name: string, parameter: Buffer, responder: AtResponder): void {
  const command = atCommand(name);
  if (!command) return responder.reply({ status: AtStatus.InvalidCommand });
  const status = refusal(module, command, parameter);
  if (status !== undefined) return responder.reply({ status });

  if (command.name === 'ND' || command.name === 'DN') {
    return module.discovery.start(command.name, parameter.toString('latin1') || undefined, responder);
  }
  if (command.kind === 'action') return responder.reply(ACTIONS[command.name]!(module, parameter.at(-1)));
  if (parameter.length === 0) return responder.reply({ status: AtStatus.Ok, value: read(module, command) });
  if (command.name === 'DB') module.lastRssiDbm = -parameter.at(-1)!;
  else module.at.write(command.name, storedValue(command, parameter));
  responder.reply(ok());
}
