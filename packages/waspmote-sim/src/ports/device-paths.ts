import type { MockBindingInterface } from '@serialport/binding-mock';
import { SimulationError } from '../errors';
import { USB_IDENTITY, type MockDevice } from './mock-device';

/** The devices of every open simulation, by the path that a program passes to `new SerialPort`. */
const devices = new Map<string, MockDevice>();

/** Returns a function that gives the path up again. */
export function claimPath(path: string, device: MockDevice): () => void {
  if (devices.has(path)) {
    throw new SimulationError(
      'PATH_IN_USE',
      `${path} belongs to another simulated node. Close its simulation first, or give this host another path.`,
    );
  }
  devices.set(path, device);
  return () => {
    if (devices.get(path) === device) devices.delete(path);
  };
}

/** A serialport binding whose devices are the simulated modules. */
export const simulatedBinding: Pick<MockBindingInterface, 'list' | 'open'> = {
  list: () =>
    Promise.resolve(
      [...devices]
        .filter(([, device]) => device.line.isPlugged)
        .map(([path, { line }]) => ({
          path,
          ...USB_IDENTITY,
          serialNumber: line.nodeName,
          pnpId: undefined,
          locationId: undefined,
        })),
    ),

  async open(options) {
    const device = devices.get(options.path);
    if (device) return device.open(options);
    throw new SimulationError(
      'NO_SUCH_PORT',
      `No such file or directory, cannot open ${options.path}. Use sim.portPath(name), or give a node "host: { path }".`,
    );
  },
};
