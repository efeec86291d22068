import fc from 'fast-check';
import { map } from 'rxjs';
import { collect, framed, GOOD, NODE, OTHER_NODE, received, ScriptedRadio } from './testing/scripted-radio';

const A = framed(received('A'));
const B = framed(received('B', OTHER_NODE));
const MINUS_80 = '7E 00 06 88 01 44 42 00 50 A0';

async function setUp(options = {}) {
  const radio = new ScriptedRadio();
  const link = await radio.open(options);
  radio.deaf = true;
  const summaries = link.packets$.pipe(map((p) => `${p.data} ${p.rssiDbm ?? p.noRssiReason} ${p.rssiStatus}`));
  return { radio, link, packets: collect(summaries) };
}

test('a packet gets the DB that is read straight after it', async () => {
  const { radio, packets } = await setUp();
  await radio.emit(A);
  expect(radio.written).toEqual(['7E00040801444270']);
  await radio.emit(MINUS_80);
  expect(packets).toEqual(['A -80 last-hop']);
  expect(radio.time.pending).toBe(0);
});

test('DB overtaken: -80 dBm is credited to neither packet, and the newer one is asked for again', async () => {
  const { radio, packets } = await setUp();
  for (const wire of [A, B, MINUS_80, framed('88 02 4442 00 46')]) await radio.emit(wire);
  expect(packets).toEqual(['A overtaken ambiguous', 'B -70 last-hop']);
});

test('of packets in one chunk, only the last is asked for', async () => {
  const { radio, packets } = await setUp();
  await radio.emit(A, B);
  await radio.emit(MINUS_80);
  expect([packets, radio.written.length]).toEqual([['A overtaken ambiguous', 'B -80 last-hop'], 1]);
});

test.each([
  ['an I/O sample', '7E0014920013A20040522BAA7D840101001C0200140225F5', 'overtaken'],
  ['a transmit status', '7E00078B7A0000000000FA', 'overtaken'],
  ['a remote AT reply', '7E001397550013A20040522BAA7D84534C0040522BAAF0', 'overtaken'],
  ['a discovery answer', '7E001988024E440017850013A20040B450232000FFFE0100C105101E19', 'overtaken'],
  ['a modem status', GOOD, 'overtaken'],
  ['a packet with a bad checksum', B.replace(/..$/, '00'), 'line-damage'],
  ['a packet that lost its delimiter', B.slice(2), 'line-damage'],
])('%s before the reply makes it ambiguous', async (_, wire, reason) => {
  const { radio, packets } = await setUp();
  await radio.emit(A);
  await radio.emit(wire, MINUS_80);
  expect(packets).toEqual([`A ${reason} ambiguous`]);
});

test('the reply to another local command does not', async () => {
  const { radio, packets } = await setUp();
  await radio.emit(A);
  await radio.emit('7E0007880256520021A705', MINUS_80);
  expect(packets).toEqual(['A -80 last-hop']);
});

test('a request of ours makes it ambiguous for as long as the radio may be sending it', async () => {
  const { radio, link, packets } = await setUp();
  await radio.time.run(link.remoteAt(NODE, 'NI', undefined, { timeoutMs: 100 }).catch(() => undefined));
  await radio.emit(A);
  await radio.time.advance(30_000);
  await radio.emit(B);
  await radio.emit(framed('88 02 4442 00 46'));
  expect(packets).toEqual(['A own-traffic ambiguous', 'B -70 last-hop']);
});

test('a send that is written before the query makes it ambiguous, and one written after does not', async () => {
  const { radio, link, packets } = await setUp();
  await radio.emit(A);
  await radio.emit(B);
  link.send(NODE, 'x').catch(() => undefined);
  await radio.emit(MINUS_80);
  await radio.emit(framed('8B 02 1234 00 00 00'), A);
  link.send(NODE, 'x').catch(() => undefined);
  await radio.emit(framed('88 03 4442 00 46'));
  expect(packets).toEqual(['A overtaken ambiguous', 'B own-traffic ambiguous', 'A -70 last-hop']);
});

test.each([
  ['88 01 4442 00 00', 'zero'],
  ['88 01 4442 01', 'no-reply'],
  ['88 09 4442 00 50', 'no-reply'],
])('the reply %s gives no reading, and the packet still arrives', async (reply, reason) => {
  const { radio, packets } = await setUp();
  await radio.emit(A);
  await radio.emit(framed(reply));
  await radio.time.advance(1000);
  expect(packets).toEqual([`A ${reason} unavailable`]);
});

test('a packet that is waiting is delivered when the link closes', async () => {
  const { radio, link, packets } = await setUp();
  await radio.emit(A);
  await link.close();
  expect(packets).toEqual(['A port-lost unavailable']);
});

test('DB is not asked for when it is turned off, when the frame has an RSSI, or when nobody listens', async () => {
  const { radio, packets } = await setUp({ rssi: false });
  await radio.emit(A, '7E0011800013A200123456785E0154784461746111');
  expect([packets, radio.written]).toEqual([['A disabled unavailable', 'TxData -94 last-hop'], []]);

  const unheard = new ScriptedRadio();
  await unheard.open();
  await unheard.time.advance(2000);
  await unheard.emit(A);
  expect(unheard.written).toEqual([]);
});

test('with any timing and damage, intact packets keep their order and none gets the RSSI of another', async () => {
  const arrival = fc.record({ gapMs: fc.integer({ min: 0, max: 40 }), cut: fc.nat(80) });
  let credited = 0;
  const property = fc.asyncProperty(fc.array(arrival, { minLength: 10, maxLength: 40 }), async (arrivals) => {
    const radio = new ScriptedRadio();
    radio.settings.AP = '02';
    const packets = collect((await radio.open()).packets$);
    // DB changes at reception and is read when the query arrives. Each frame then takes 10 ms to leave.
    let [register, idleAtMs, atMs] = [0, 0, 0];
    const enqueue = (wire: string) => {
      idleAtMs = Math.max(idleAtMs, radio.time.now()) + 10;
      radio.time.schedule(() => radio.output(Buffer.from(wire, 'hex')), idleAtMs - radio.time.now());
    };
    radio.script = ({ id }) => {
      radio.time.schedule(() => enqueue(framed(`88 ${id} 4442 00 ${register.toString(16)}`, 2)), 4);
      return [];
    };
    const intact = arrivals.flatMap(({ gapMs, cut }, index) => {
      const wire = framed(received(Buffer.of(30 + index)), 2);
      const arrive = () => ((register = 30 + index), enqueue(cut < 16 ? wire.slice(0, 2 * cut + 2) : wire));
      radio.time.schedule(arrive, (atMs += gapMs));
      return cut < 16 ? [] : [30 + index];
    });
    await radio.time.advance(10_000);
    expect(packets.map(({ data }) => data[0])).toEqual(intact);
    const measured = packets.filter(({ rssiDbm }) => rssiDbm !== null);
    expect(measured.map(({ rssiDbm }) => -rssiDbm!)).toEqual(measured.map(({ data }) => data[0]));
    credited += measured.length;
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
  expect(credited).toBeGreaterThan(100);
});
