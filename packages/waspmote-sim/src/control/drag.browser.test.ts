import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { filter, firstValueFrom, map, skip, take, toArray } from 'rxjs';
import { XBeeLink } from 'xbee-link';
import { press, ROOT, screenOf, useMap } from './testing/map-page';

// The paper's rural model: -36.425 - 5.055 log d up to 60 m, and 6.1147 - 31.193 log d beyond.
const AT_50_M_DBM = -45.01;
const AT_150_M_DBM = -61.76;

/** The first is passed over, as it may have been on its way already. */
function nextReadings(link: XBeeLink) {
  const readings = link.packets$.pipe(
    skip(1),
    map(({ rssiDbm }) => rssiDbm),
    filter((rssiDbm) => rssiDbm !== null),
  );
  return firstValueFrom(readings.pipe(take(4), toArray()));
}

test("dragging a mote from 50 m to 150 m lowers xbee-link's readings on the port by what the model says", async () => {
  const command = join(ROOT, 'packages/waspmote-sim/bin/waspmote-sim.js');
  const scenario = join(ROOT, 'examples/python-steering/scenario.yaml');
  const run = spawn(process.execPath, [command, 'run', scenario, '--tcp', '0', '--view', '--json'], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exit = once(run, 'exit');
  let link: XBeeLink | undefined;
  try {
    const { ports, view } = JSON.parse((await once(createInterface(run.stdout), 'line'))[0]);
    link = await XBeeLink.open(`tcp://${ports.gateway.tcp}`);
    expect(await nextReadings(link)).toEqual(Array(4).fill(Math.round(AT_50_M_DBM)));

    await useMap(view, async (page) => {
      for (let step = 0; step < 5; step++) await press(page, 'Zoom out');
      const at = await screenOf(page);
      await page.mouse.move(...at(50, 0));
      await page.mouse.down();
      await page.mouse.move(...at(150, 0), { steps: 12 });
      await page.mouse.up();
      await page.getByText('last 150 m').waitFor();
      await page.getByText('last −61.8 dBm').waitFor();
      expect(await nextReadings(link!)).toEqual(Array(4).fill(Math.round(AT_150_M_DBM)));
    });
  } finally {
    await link?.close();
    run.kill();
    await exit;
  }
});
