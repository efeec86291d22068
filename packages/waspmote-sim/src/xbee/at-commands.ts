import { atAccepts, atCommandOf, atSupported, encodeAtValue, type AtCommand, type Role } from 'xbee-link';
import { AtStatus } from '../api-frame';
import { NO_BYTES } from '../mac/bytes';
import { UNCONFIRMED } from '../unconfirmed';
import { storedValue, type AtStore } from './at-store';
import type { Firmware } from './firmware';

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

/** It gives its reply, or else gives nothing and answers through the responder later. */
export type AtAction = (parameter: Buffer, responder: AtResponder) => AtReply | void;

/** The commands that one part of the firmware carries out, by name. */
export interface AtTables {
  /** The values that it reports rather than stores. */
  readonly readings: Readonly<Record<string, () => number | string>>;
  /** Its actions, and the writes that do something other than store a value. */
  readonly actions: Readonly<Record<string, AtAction>>;
}

export const ok = (afterwards?: () => void): AtReply => ({ status: AtStatus.Ok, afterwards });

/** Carries out AT commands, however they came. A write waits until changes are applied. */
export class AtInterpreter {
  constructor(
    private readonly firmware: Firmware,
    private readonly at: AtStore,
    private readonly tables: AtTables,
    private readonly roleNow: () => Role,
  ) {}

  run(name: string, parameter: Buffer, responder: AtResponder): void {
    const command = atCommandOf(this.firmware, name);
    const status = command ? this.refusal(command, parameter) : AtStatus.InvalidCommand;
    const reply = status === undefined ? this.carryOut(command!, parameter, responder) : { status };
    if (reply) responder.reply(reply);
  }

  private refusal(command: AtCommand, parameter: Buffer): number | undefined {
    const { firmware } = this;
    if (!atSupported(command, { hardware: firmware.hardware, image: firmware.image })) return AtStatus.InvalidCommand;
    // A router image that has been told to sleep has an end device's commands too.
    if (!atSupported(command, firmware) && !atSupported(command, { ...firmware, role: this.roleNow() })) {
      return UNCONFIRMED.wrongRoleStatus;
    }
    if (parameter.length === 0) return undefined;
    if (command.access === 'read-only') return UNCONFIRMED.readOnlyWriteStatus;
    return atAccepts(command, parameter, firmware) ? undefined : AtStatus.InvalidParameter;
  }

  private carryOut(command: AtCommand, parameter: Buffer, responder: AtResponder): AtReply | void {
    const { name, kind } = command;
    if (kind !== 'action' && parameter.length === 0) return { status: AtStatus.Ok, value: this.read(command) };
    const action = this.tables.actions[name];
    if (action) return action(parameter, responder);
    if (kind === 'action') return { status: AtStatus.InvalidCommand };
    this.at.write(name, storedValue(command, parameter, this.firmware));
    return ok();
  }

  private read({ name, kind }: AtCommand): Buffer {
    if (kind === 'key') return NO_BYTES;
    return encodeAtValue(name, this.tables.readings[name]?.() ?? this.at.read(name), this.firmware);
  }
}
