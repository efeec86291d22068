import { type AtValue, decodeAtValue, identifyModule } from '../at';
import { AtStatus, FrameType } from '../frames';
import { hex } from '../text';
import type { Session } from './session';
import { LOCAL_TIMEOUT_MS } from './timeouts';
import type { RadioIdentity } from './types';

export const UNKNOWN_RADIO: RadioIdentity = {
  model: 'unknown XBee',
  protocol: 'unknown',
  address64: null,
  name: null,
  firmwareVersion: null,
  hardwareVersion: null,
};

/** A radio that has just answered the handshake is quick, so the first try need not wait long. */
const FIRST_TRY_MS = 500;

/** Null if the radio refuses or does not answer: the link is of use without any one of these values. */
function read(session: Session, command: string, isFirstTry = true): Promise<AtValue> {
  const timeoutMs = session.options.timeoutMs ?? LOCAL_TIMEOUT_MS;
  return new Promise((resolve) =>
    session.requests.submit({
      frame: { type: session.readType, frameId: 0, command, parameter: Buffer.alloc(0) },
      timeoutMs: isFirstTry ? Math.min(timeoutMs, FIRST_TRY_MS) : timeoutMs,
      airMs: 0,
      patient: false,
      onReply(reply) {
        const isValue = reply.type === FrameType.AtResponse && reply.status === AtStatus.Ok;
        resolve(isValue ? decodeAtValue(command, reply.value) : null);
      },
      onInterrupted: (code) => resolve(code === 'TIMEOUT' && isFirstTry ? read(session, command, false) : null),
    }),
  );
}

async function readNumbers(session: Session, commands: string[]): Promise<(number | undefined)[]> {
  const values = await Promise.all(commands.map((command) => read(session, command)));
  return values.map((value) => (typeof value === 'number' ? value : undefined));
}

/** Reads what the module is, and the settings that its timeouts follow. */
export async function identify(session: Session): Promise<void> {
  const [name, [HV, VR, SH, SL, NH, SP, NT]] = await Promise.all([
    read(session, 'NI'),
    readNumbers(session, ['HV', 'VR', 'SH', 'SL', 'NH', 'SP', 'NT']),
  ]);
  session.timing = { NH: NH ?? session.timing.NH, SP: SP ?? session.timing.SP, NT: NT ?? session.timing.NT };
  const saidNothing = [HV, VR, SH, SL].every((value) => value === undefined);
  if (saidNothing || session.supervisor.isDisconnected) return;
  let module = HV === undefined || VR === undefined ? undefined : identifyModule({ HV, VR });
  if (module?.image === 'combined') {
    const [CE, SM] = await readNumbers(session, ['CE', 'SM']);
    module = identifyModule({ HV: HV!, VR: VR!, CE, SM });
  }
  session.identity = {
    ...(module ?? UNKNOWN_RADIO),
    address64: SH === undefined || SL === undefined ? null : hex(SH, 8) + hex(SL, 8),
    name: typeof name === 'string' ? name : null,
    firmwareVersion: VR === undefined ? null : hex(VR, 4),
    hardwareVersion: HV === undefined ? null : hex(HV, 4),
  };
}
