import { runMain } from './testing/run-main';

test.each([[['--help']], [['decode', '--help']], [['readings', '--help']]])('%j shows an example', async (argv) => {
  expect(await runMain(argv)).toEqual({ exitCode: 0, stdout: expect.stringContaining('Example'), stderr: '' });
});

test.each([[['--version']], [['decode', '--version']]])('%j shows the version', async (argv) => {
  expect(await runMain(argv)).toEqual({ exitCode: 0, stdout: expect.stringMatching(/^\d+\.\d+\.\d+\n$/), stderr: '' });
});

test.each([
  [[], 'Usage'],
  [['decod'], 'Did you mean decode?'],
  [['decode'], 'file'],
  [['decode', '--json'], 'file'],
  [['decode', '--jsno'], 'unknown option'],
  [['decode', 'a', 'b'], 'too many'],
  [['config', 'apply', 'port', '-'], 'Add --yes'],
  [['survey', 'port', '--key-file', '-'], 'both the key'],
  [['monitor', 'port', '--capture', '-'], 'Give a file'],
  [['survey', 'port', '--out', '-'], 'Give a file'],
  [['decode', '-', '--api-mode', '3'], 'Give 1 or 2'],
  [['readings', '-', '--distance', '0'], 'above 0'],
  [['readings', '-', '--distance-scale', '10'], 'needs --distance-from-name'],
  [['readings', '-', '--distance', '5', '--distance-from-name'], 'cannot be used with'],
])('%j is wrong usage', async (argv, hint) => {
  expect(await runMain(argv)).toEqual({ exitCode: 2, stdout: '', stderr: expect.stringContaining(hint) });
});

test('Ctrl-C ends a command quietly', async () => {
  expect(await runMain(['decode', '-'], '7E', AbortSignal.abort())).toEqual({ exitCode: 130, stdout: '', stderr: '' });
});
