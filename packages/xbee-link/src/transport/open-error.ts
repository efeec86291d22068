import { XBeeError } from '../errors';

// serialport's errors have no code, so its wording on Linux, macOS and Windows is all there is to go by.
const CAUSES: readonly [pattern: RegExp, code: string, problem: string, remedy: string][] = [
  [
    /ENOENT|no such file|no such device|file not found|does not exist/i,
    'PORT_NOT_FOUND',
    'there is no such port',
    'Plug the adapter in and run "xbee-link ports" to see its name.',
  ],
  [
    // Windows says "Access denied" of a port that another program holds.
    /EBUSY|busy|cannot lock|is locked|temporarily unavailable|access (is )?denied/i,
    'PORT_BUSY',
    'it is busy',
    'Close the program that holds it, such as XCTU, a terminal, ModemManager or another xbee-link.',
  ],
  [
    /EACCES|EPERM|permission denied|not permitted/i,
    'PORT_PERMISSION',
    'you have no permission to use it',
    'On Linux, add your user to the dialout group (uucp on Arch) and log in again.',
  ],
  [
    /inappropriate ioctl|is a directory/i,
    'INVALID_PORT',
    'it is not a serial port',
    'Run "xbee-link ports" to list the ports, or "xbee-link decode" to read a file.',
  ],
  [
    /ECONNREFUSED/,
    'PORT_UNREACHABLE',
    'nothing is listening there',
    'Start the serial bridge or the simulator, and check the port number.',
  ],
  [
    /ENOTFOUND|EAI_AGAIN|EHOSTUNREACH|ENETUNREACH|timed out/,
    'PORT_UNREACHABLE',
    'the host cannot be reached',
    'Check its name and the network.',
  ],
  [
    /no native build|MODULE_NOT_FOUND/i,
    'SERIAL_UNAVAILABLE',
    'the serialport package has no driver for this system',
    'Run "npm rebuild" with a compiler installed, or reach the radio through tcp://host:port.',
  ],
];

/** Turns a driver's error into one that names the cause and the remedy. */
export function explainOpenError(portName: string, cause: unknown): XBeeError {
  if (cause instanceof XBeeError) return cause as XBeeError;
  const { code = '', message = String(cause) } = (cause ?? {}) as { code?: string; message?: string };
  const evidence = `${code} ${message.replaceAll(portName, '')}`;
  const [, knownCode, problem, remedy] = CAUSES.find(([pattern]) => pattern.test(evidence)) ?? [];
  return knownCode
    ? new XBeeError(knownCode, `Cannot open ${portName}: ${problem}. ${remedy}`, { cause })
    : new XBeeError('PORT_OPEN_FAILED', `Cannot open ${portName}: ${message}`, { cause });
}
