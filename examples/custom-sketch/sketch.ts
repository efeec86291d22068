import type { Board } from 'waspmote-sim';

const ALARM_FRAME = 3;

// Each mote has its own copy of this file's variables, and loses them on a reboot.
let wasCold = false;

export async function setup(board: Board): Promise<void> {
  await board.xbee.on();
  await board.xbee.waitForJoin();
  board.print('joined');
  // Motes that boot together would otherwise always send together.
  await board.delay(board.random() * 1000);
}

export async function loop(board: Board): Promise<void> {
  const temperatureC = board.readSensor('TC');
  const isCold = temperatureC < Number(board.options.frostC);
  const frame = board.createFrame('ascii', isCold ? { frameType: ALARM_FRAME } : {});
  frame.addSensor('TC', temperatureC);
  frame.addSensor('BAT');
  if (isCold !== wasCold) board.print(isCold ? `frost at ${temperatureC.toFixed(1)} C` : 'frost over');
  wasCold = isCold;

  await board.xbee.on();
  const joined = await board.xbee.waitForJoin({ timeout: '10s', interval: '250ms' });
  const delivered = joined && (await board.xbee.send('gateway', frame)).ok;
  if (!delivered) board.print(`frame ${frame.sequence} was not delivered`);

  board.xbee.off();
  await board.deepSleep(isCold ? '1m' : '5m');
}
