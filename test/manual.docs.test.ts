// Runs the manual. A block is left out only if it follows `<!-- not run: REASON -->`.
import { existsSync, readFileSync, symlinkSync, cpSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { transformSync } from 'esbuild';
import { ROOT, scratchFolder, shell, writeFiles } from './testing/shell';

const BLOCK_TIMEOUT_MS = 120_000;
const scratch = scratchFolder();
const pages = shell("git ls-files -co --exclude-standard '*.md' ':!api'", ROOT).stdout.trim().split('\n');
const textOf = (page: string) => readFileSync(join(ROOT, page), 'utf8');

function blocksOf(page: string) {
  const text = textOf(page);
  const blocks = [...text.matchAll(/^(<!-- not run: [^\n]+ -->\n+)?```(\w+)\n(.*?)^```$/gms)].map((match) => ({
    isSkipped: match[1] !== undefined,
    language: match[2]!,
    code: match[3]!,
    line: text.slice(0, match.index).split('\n').length,
  }));
  return blocks.filter(({ isSkipped, language }) => !isSkipped && ['sh', 'ts', 'js'].includes(language));
}

/** What a reader sees from the repository's root, where a command may write without touching the checkout. */
function readersFolder(page: string) {
  const folder = join(scratch, page.replaceAll('/', '-'));
  writeFiles(folder, { 'package.json': '{}' });
  cpSync(join(ROOT, 'examples'), join(folder, 'examples'), { recursive: true });
  for (const name of ['node_modules', 'packages', 'scripts']) symlinkSync(join(ROOT, name), join(folder, name));
  return folder;
}

jest.setTimeout(600_000);

describe.each(pages.filter((page) => blocksOf(page).length > 0))('%s', (page) => {
  let folder: string;
  beforeAll(() => (folder = readersFolder(page)));

  test.each(blocksOf(page))('the $language block at line $line runs', ({ language, code, line }) => {
    // Whoever runs this may have a radio plugged in.
    expect(code).not.toMatch(/\/dev\/(tty|cu\.|serial)|\bCOM\d/);
    const run = (script: string) => expect(() => shell(script, folder, BLOCK_TIMEOUT_MS)).not.toThrow();
    if (language === 'sh') return run(`PATH="$PWD/node_modules/.bin:$PATH"\n${code}`);
    const isJest = /^(test|describe)[.(]/m.test(code);
    const isModule = !isJest && !/\brequire\(/.test(code);
    const name = `block-${line}${isJest ? '.test' : ''}`;
    const script = `${name}.${isModule ? 'mjs' : isJest ? 'js' : 'cjs'}`;
    writeFiles(folder, { [script]: transformSync(code, { loader: 'ts', format: isModule ? 'esm' : 'cjs' }).code });
    if (language === 'ts') {
      writeFiles(folder, { [`typed-${line}.mts`]: code });
      run(
        `npx tsc --strict --noEmit --skipLibCheck --module node16 --target es2023 --types node,jest typed-${line}.mts`,
      );
    }
    run(isJest ? `npx jest --rootDir . --config '{}' ./${script}` : `node ${script}`);
  });
});

/** As GitHub makes them. */
const anchorsOf = (page: string) =>
  [...textOf(page).matchAll(/^#+ (.+)$/gm)].map(([, title]) =>
    title!
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );

test.each(pages)('every link in %s leads somewhere', (page) => {
  const links = [...textOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)];
  const broken = links.filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(join(ROOT, target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
