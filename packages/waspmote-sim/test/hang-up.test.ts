import { firstValueFrom, skip } from 'rxjs';
import { XBeeLink } from 'xbee-link';
import { Pty } from '../src/ports/pty';
import { loadPtySystem } from '../src/ports/pty-system';
import { hosted, simulate } from '../src/testing/bench';

test('the link notices a real serial port that hangs up between two reads', async () => {
  const sim = simulate([hosted('gateway', 'coordinator')], {}, { clock: 'timers' });
  const pty = new Pty(await loadPtySystem());
  pty.pipe(sim.stream('gateway')).pipe(pty);
  let isArmed = false;
  const link = await XBeeLink.open(pty.path, { baudRate: 115200, onBytes: () => isArmed && pty.destroy() });
  try {
    const change = firstValueFrom(link.state$.pipe(skip(1)));
    isArmed = true;
    sim.apply({ reset: 'gateway' });
    expect(await change).toMatchObject({ status: 'reconnecting' });
  } finally {
    await link.close();
  }
}, 10_000);
