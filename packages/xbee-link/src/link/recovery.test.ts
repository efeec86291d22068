import { map } from 'rxjs';
import { XBeeLink } from '.';
import { collect, framed, GOOD, NODE, received, ScriptedRadio } from './testing/scripted-radio';

test('port unplugged: the request fails at once, the half frame is dropped and the link reopens', async () => {
  const radio = new ScriptedRadio();
  let pluggedIn = true;
  const attemptsMs: number[] = [];
  const link = await radio.open({}, () => {
    attemptsMs.push(radio.time.now());
    if (!pluggedIn) throw new Error('No such file or directory');
    return radio.connect();
  });
  const [states, packets] = [collect(link.state$), collect(link.packets$)];
  const pending = link.send(NODE, 'x').catch((error) => error);
  const half = framed(received('half'));
  await radio.emit(half.slice(0, 20));
  pluggedIn = false;
  const lostAtMs = radio.time.now();
  radio.stream.destroy(new Error('EIO'));
  expect(await pending).toMatchObject({ code: 'PORT_LOST', outcome: 'unknown' });
  await expect(link.at('NI')).rejects.toMatchObject({ code: 'PORT_LOST', outcome: 'not-delivered' });

  await radio.time.advance(30_000);
  pluggedIn = true;
  radio.settings.AP = '02';
  await radio.time.advance(10_000);
  const delaysMs = attemptsMs.slice(1).map((atMs, index) => atMs - (index ? attemptsMs[index]! : lostAtMs));
  expect(delaysMs).toEqual([250, 500, 1000, 2000, 4000, 8000, 10_000, 10_000]);
  expect([states[1], states[2], states.at(-1)]).toMatchObject([
    { status: 'reconnecting', error: { code: 'PORT_LOST' } },
    { status: 'reconnecting', error: { code: 'PORT_NOT_FOUND' } },
    { status: 'open' },
  ]);

  await radio.emit(half.slice(20), framed(received('whole'), 2));
  await radio.time.advance(1000);
  expect(packets).toMatchObject([{ data: Buffer.from('whole'), rssiDbm: -40 }]);
  expect(radio.time.pending).toBe(0);
});

test('a radio left in the middle of a long frame is reached again', async () => {
  const radio = new ScriptedRadio();
  const link = await radio.open();
  const states = collect(link.state$);
  radio.receive(Buffer.from('7E011010', 'hex'));
  radio.stream.destroy();
  await radio.time.advance(3000);
  expect(states.map(({ status }) => status)).toEqual(['open', 'reconnecting', 'open']);
});

test('a stream that cannot be reopened closes the link, with the reason', async () => {
  const radio = new ScriptedRadio();
  const link = await radio.open({}, radio.connect());
  radio.stream.push(null);
  await radio.time.advance();
  expect(collect(link.state$)).toMatchObject([{ status: 'closed', error: { code: 'PORT_LOST' } }]);
  expect(radio.time.pending).toBe(0);
});

test('close fails what is pending, completes the streams and leaves no timer', async () => {
  const radio = new ScriptedRadio();
  const link = await radio.open();
  const complete = jest.fn();
  for (const stream of [link.packets$, link.frames$, link.faults$, link.state$]) stream.subscribe({ complete });
  const pending = [link.send(NODE, Buffer.alloc(200)), link.at('NI')].map((request) => request.catch((error) => error));
  await radio.emit('7E 00');
  await Promise.all([link.close(), link.close()]);
  expect(await Promise.all(pending)).toMatchObject([
    { code: 'LINK_CLOSED', outcome: 'unknown' },
    { code: 'LINK_CLOSED', outcome: 'not-delivered' },
  ]);
  expect([complete.mock.calls.length, radio.time.pending, radio.stream.destroyed]).toEqual([4, 0, true]);
});

test.each([100, 300])('close %i ms into reopening leaves no timer or stream', async (delayMs) => {
  const radio = new ScriptedRadio();
  const link = await radio.open();
  radio.deaf = true;
  radio.stream.destroy();
  await radio.time.advance(delayMs);
  await link.close();
  expect([radio.time.pending, radio.stream.destroyed]).toEqual([0, true]);
});

test('a subscriber that throws is reported, and stops neither the link nor itself', async () => {
  const radio = new ScriptedRadio();
  const link = await radio.open();
  const faults = collect(link.faults$);
  const fail = (text: string) => () => {
    throw new Error(text);
  };
  link.frames$.subscribe(fail('plain'));
  link.frames$.pipe(map((frame) => frame.type)).subscribe({ next: fail('piped') });
  link.frames$.pipe(map(fail('operator'))).subscribe();
  const frames = collect(link.frames$);
  await radio.emit(GOOD, GOOD);
  expect(faults.map(({ message }) => message.split(': ')[1])).toEqual(['plain', 'piped', 'operator', 'plain', 'piped']);
  expect(frames).toHaveLength(2);
});

test('timeouts go back with SP when a reset undoes it', async () => {
  const radio = new ScriptedRadio();
  const link = await radio.open();
  await radio.time.run(link.at('SP', 2000));
  radio.settings.SP = '0020';
  await radio.emit('7E00028A0075');
  await radio.time.advance(100);
  const startMs = radio.time.now();
  await expect(radio.time.run(link.send(NODE, 'x'))).rejects.toMatchObject({ code: 'TIMEOUT' });
  expect(radio.time.now() - startMs).toBeLessThan(20_000);
});

test('a stream that answers inside the write keeps frames in order', async () => {
  const radio = new ScriptedRadio();
  radio.script = ({ id, rest }) => {
    radio.stream.emit('data', Buffer.from(framed(`88 ${id} ${rest} 00 01`), 'hex'));
    return [];
  };
  const link = await radio.time.run(XBeeLink.open(radio.connect, { scheduler: radio.time }));
  link.frames$.subscribe((frame) => frame.type === 0x8a && void link.at('AI'));
  const frames = collect(link.frames$);
  await radio.emit(GOOD, GOOD);
  expect(frames.map(({ type }) => type)).toEqual([0x8a, 0x8a, 0x88, 0x88]);
});

test('closing does not wait for a function that has yet to give its stream, and closes a late one', async () => {
  const radio = new ScriptedRadio();
  let give;
  const link = await radio.open({}, () =>
    radio.stream ? new Promise((resolve) => (give = resolve)) : radio.connect(),
  );
  radio.stream.destroy();
  await radio.time.advance(1000);
  await radio.time.run(link.close());
  give(radio.connect());
  await radio.time.advance();
  expect([radio.stream.destroyed, radio.time.pending]).toEqual([true, 0]);
});

test('a radio that answers nothing but AP opens in 2.5 s', async () => {
  const radio = new ScriptedRadio();
  radio.script = ({ rest }) => (rest === '4150' ? undefined : []);
  const link = await radio.open();
  expect([link.identity.model, radio.time.now()]).toEqual(['unknown XBee', 2505]);
});
