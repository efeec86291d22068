import { lastValueFrom, toArray } from 'rxjs';
import { collect, framed, NODE, OTHER_NODE, received, ScriptedRadio, toHex } from './testing/scripted-radio';

async function setUp() {
  const radio = new ScriptedRadio();
  return { radio, time: radio.time, link: await radio.open() };
}
const record = (address64: string, name: string) =>
  `88 01 4E44 00 1234 ${address64} ${toHex(name)}00 0000 02 00 C105 101E`;

describe('discovery', () => {
  test('long discovery record: a router named "A", with its device type kept', async () => {
    const { radio, link } = await setUp();
    const nodes = collect(link.discover());
    expect(radio.written).toEqual(['7E000408014E4464']);
    await radio.emit(
      '7E 00 1D 88 01 4E 44 00 12 34 00 13 A2 00 40 A1 B2 C3 41 00 FF FE 01 00 C1 05 10 1E 00 03 00 00 5D',
    );
    expect(nodes).toMatchObject([{ address64: NODE, name: 'A', role: 'router', record: { digiDeviceType: 0x30000 } }]);
    expect(link.address16Of(NODE)).toBe('1234');
  });

  test('many replies to one request: each node is emitted once, and it ends after NT', async () => {
    const { radio, time, link } = await setUp();
    const startMs = time.now();
    radio.script = () => [];
    for (const [index, digit] of ['1', '2', '2', '3'].entries())
      radio.later(1500 * (index + 1), record(digit.repeat(16), digit));
    const nodes = await time.run(lastValueFrom(link.discover().pipe(toArray())));
    expect(nodes.map(({ name }) => name)).toEqual(['1', '2', '3']);
    expect(time.now() - startMs).toBe(7000);
  });

  test('the frame ID is held until NT ends, even if the subscriber leaves', async () => {
    const { radio, time, link } = await setUp();
    radio.settings.ND = null;
    link.discover().subscribe().unsubscribe();
    for (let count = 0; count < 300; count++) await time.run(link.at('AI'));
    expect(radio.requests.filter((request) => request.startsWith('0801'))).toEqual(['08014E44']);
  });

  test.each([
    ['no nodes', undefined, []],
    ['no node of that name', 'A', ['88 01 4E44 01']],
  ])('%s is not an error', async (_, name, replies) => {
    const { radio, time, link } = await setUp();
    radio.script = () => replies;
    expect(await time.run(lastValueFrom(link.discover({ name }).pipe(toArray())))).toEqual([]);
  });

  test('it fails with a code when the link closes', async () => {
    const { link } = await setUp();
    const result = lastValueFrom(link.discover()).catch((error) => error);
    await link.close();
    expect(await result).toMatchObject({ code: 'LINK_CLOSED' });
  });
});

describe('ping and measure', () => {
  test('a ping goes to the loopback cluster, and ends with its own echo', async () => {
    const { radio, time, link } = await setUp();
    radio.script = ({ type, id, rest }) => {
      if (type !== '11') return undefined;
      radio.later(20, received('something else'));
      radio.later(30, `90 ${NODE} 1234 01 ${rest.slice(36)}`);
      return [`8B ${id} 1234 00 00 00`];
    };
    expect(await time.run(link.ping(NODE))).toMatchObject({ roundTripMs: 30, rssiDbm: -40, rssiStatus: 'last-hop' });
    expect(radio.requests[0]).toMatch(`1101${NODE}FFFEE8E80012C1050000`);
    expect(time.pending).toBe(0);
  });

  test('a ping with no echo times out, and fails at once if the port is lost', async () => {
    const { radio, time, link } = await setUp();
    radio.script = ({ id }) => [`8B ${id} 1234 00 00 00`];
    await expect(time.run(link.ping(NODE))).rejects.toMatchObject({ code: 'TIMEOUT' });
    time.schedule(() => radio.stream.destroy(), 50);
    await expect(time.run(link.ping(NODE))).rejects.toMatchObject({ code: 'PORT_LOST' });
  });

  test('measure gives both directions, and no local figure if a packet comes between', async () => {
    const { radio, time, link } = await setUp();
    radio.script = ({ type, id }) => (type === '17' ? [`97 ${id} ${NODE} 1234 4442 00 3C`] : undefined);
    expect(await time.run(link.measure(NODE))).toMatchObject({ remoteRssiDbm: -60, local: { rssiDbm: -40 } });
    radio.later(7, received('B', OTHER_NODE));
    expect(await time.run(link.measure(NODE))).toMatchObject({ local: { rssiDbm: null, noRssiReason: 'overtaken' } });
  });
});

describe('neighbours', () => {
  // The entry of a published capture.
  const ROUTER = '3412000000000000 7D49C04000A21300 3B9A 35 02 0F 76';
  const CHILD = '3412000000000000 C3B2A14000A21300 3412 12 00 01 FF';
  const answer = (data: string) => `91 0013A20040C04982 0000 0000 8031 0000 01 ${data}`;

  test('reads every page, whether the answer or the status comes first, and puts AO back', async () => {
    const { radio, time, link } = await setUp();
    const packets = collect(link.packets$);
    radio.script = ({ type, id, rest }) => {
      if (type !== '11') return undefined;
      const [sequence, start] = [rest.slice(36, 38), rest.slice(38)];
      return start === '00'
        ? [answer(`${sequence} 00 02 00 01 ${ROUTER}`), `8B ${id} 0000 00 00 00`]
        : [`8B ${id} 0000 00 23 00`, answer(`${sequence} 00 02 01 01 ${CHILD}`)];
    };
    expect(await time.run(link.neighbours())).toEqual([
      { address64: '0013A20040C0497D', address16: '9A3B', role: 'router', relation: 'none', depth: 15, lqi: 118 },
      { address64: NODE, address16: '1234', role: 'end-device', relation: 'child', depth: 1, lqi: 255 },
    ]);
    expect([radio.commands, packets]).toEqual([['AO', 'AO=01', 'AO=00'], []]);
  });

  test.each(['84', '00 01 00 01 3412'])('the reply %s is a coded error, and AO is still put back', async (page) => {
    const { radio, time, link } = await setUp();
    const result = link.neighbours(NODE).catch((error) => error);
    await time.advance(20);
    await radio.emit(framed(answer(`01 ${page}`)));
    expect(await time.run(result)).toMatchObject({ code: 'ZDO_FAILED' });
    expect(radio.settings.AO).toBe('00');
  });
});
