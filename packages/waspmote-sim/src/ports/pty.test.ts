import { once } from 'node:events';
import * as fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { scratchFolder, until } from '../cli/testing/command';
import { Pty } from './pty';
import { linkPty } from './pty-link';
import { loadPtySystem } from './pty-system';

const EVERY_BYTE = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
const inScratch = scratchFolder();

const open: Pty[] = [];
afterEach(() => open.splice(0).forEach((pty) => pty.destroy()));

async function openPty() {
  const pty = Object.assign(new Pty(await loadPtySystem()), { heard: Buffer.alloc(0) });
  open.push(pty);
  return pty.on('data', (bytes) => (pty.heard = Buffer.concat([pty.heard, bytes])));
}

/** As `cat` would: it neither sets the terminal up nor flushes it. */
function plainClient(path: string) {
  const descriptor = fs.openSync(path, fs.constants.O_RDWR | fs.constants.O_NOCTTY | fs.constants.O_NONBLOCK);
  const chunk = Buffer.alloc(65536);
  let heard = Buffer.alloc(0);
  const readMore = () => {
    try {
      heard = Buffer.concat([heard, chunk.subarray(0, fs.readSync(descriptor, chunk))]);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
    }
    return heard;
  };
  return {
    read: (length: number) => until(() => readMore().length >= length && heard),
    write: (bytes: Buffer) => fs.writeSync(descriptor, bytes),
    close: () => fs.closeSync(descriptor),
  };
}

test('passes all 256 byte values both ways, to one client after another', async () => {
  const pty = await openPty();
  for (const round of [1, 2, 3]) {
    const client = plainClient(pty.path);
    pty.write(EVERY_BYTE);
    expect(await client.read(256)).toEqual(EVERY_BYTE);
    client.write(EVERY_BYTE);
    client.close();
    await until(() => pty.heard.length >= 256 * round);
  }
  expect(pty.heard).toEqual(Buffer.concat([EVERY_BYTE, EVERY_BYTE, EVERY_BYTE]));
});

test('a client gets nothing that was written before it came, or that the one before left unread', async () => {
  const pty = await openPty();
  const careless = plainClient(pty.path);
  pty.write(Buffer.alloc(50_000, 'unread'));
  pty.write('also unread');
  careless.close();
  await until(() => pty.writableLength === 0);
  pty.write('for nobody');

  const client = plainClient(pty.path);
  pty.write('new');
  expect(String(await client.read(3))).toBe('new');
  client.close();
});

test('a client that reads late loses nothing of what waited for it', async () => {
  const pty = await openPty();
  const client = plainClient(pty.path);
  const bytes = Buffer.alloc(60_000, EVERY_BYTE.subarray(0, 251));
  pty.write(bytes);
  expect(pty.writableLength).toBeGreaterThan(0);
  expect((await client.read(bytes.length)).equals(bytes)).toBe(true);
  client.close();
});

test('idle terminals make no calls and hold no threads', async () => {
  const system = await loadPtySystem();
  const calls = (['duplicate', 'isHungUp', 'reset'] as const).map((name) => jest.spyOn(system, name));
  open.push(...Array.from({ length: 40 }, () => new Pty(system).resume()));
  plainClient(open[0]!.path).close();
  calls.forEach((call) => call.mockClear());
  await sleep(50);
  expect(calls.flatMap((call) => call.mock.calls)).toEqual([]);
  // It would never get one of the pool's four threads if each terminal blocked one.
  expect((await fs.promises.stat(__filename)).isFile()).toBe(true);
});

test('says what to use on Windows, and where koffi is missing', async () => {
  await expect(loadPtySystem('win32')).rejects.toThrow(/Linux or macOS. Use --tcp/);
  jest.resetModules();
  jest.doMock('koffi', () => {
    throw new Error("Cannot find module 'koffi'");
  });
  await expect(loadPtySystem()).rejects.toMatchObject({
    code: 'PTY_UNAVAILABLE',
    message: expect.stringMatching(/koffi.*--tcp/),
  });
  jest.dontMock('koffi');
});

describe('a link', () => {
  test('replaces one whose terminal has gone, and is taken away again', async () => {
    const [path, pty] = [inScratch('dangling'), await openPty()];
    fs.symlinkSync('/dev/pts/999999', path);
    const unlink = linkPty(path, pty.path);
    expect(fs.readlinkSync(path)).toBe(pty.path);
    unlink();
    expect(fs.lstatSync(path, { throwIfNoEntry: false })).toBeUndefined();
  });

  test("replaces one whose terminal's number has gone to a newer one", async () => {
    const [path, own, other] = [inScratch('reused'), await openPty(), await openPty()];
    fs.symlinkSync(other.path, path);
    await sleep(20);
    // Making a terminal sets the same time stamp as this does.
    fs.chmodSync(other.path, 0o600);
    linkPty(path, own.path);
    expect(fs.readlinkSync(path)).toBe(own.path);
  });

  test.each([
    ['file', (path: string) => fs.writeFileSync(path, 'notes')],
    ['folder', (path: string) => fs.mkdirSync(path)],
    ['link to something else', (path: string) => fs.symlinkSync(inScratch('missing'), path)],
    ['link of another run', async (path: string) => linkPty(path, (await openPty()).path)],
  ])('leaves a %s alone', async (name, make) => {
    const [path, pty] = [inScratch(name), await openPty()];
    await make(path);
    const before = fs.lstatSync(path);
    expect(() => linkPty(path, pty.path)).toThrow(expect.objectContaining({ code: 'PATH_IN_USE' }));
    expect(fs.lstatSync(path)).toMatchObject({ ino: before.ino, ctimeMs: before.ctimeMs });
  });

  test('does not take away what has since been put in its place', async () => {
    const [path, pty] = [inScratch('swapped'), await openPty()];
    const unlink = linkPty(path, pty.path);
    fs.rmSync(path);
    fs.writeFileSync(path, 'notes');
    await once(pty.destroy(), 'close');
    unlink();
    expect(fs.readFileSync(path, 'utf8')).toBe('notes');
  });
});
