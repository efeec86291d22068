import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const RUNS = 10;

// With this variable set, Node reads every root certificate at start-up, which would flatter the ratios.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

function starting(args, expected, input) {
  return () => {
    const start = performance.now();
    for (let run = 0; run < RUNS; run++) {
      const { status, stdout } = spawnSync(process.execPath, args, { encoding: 'utf8', env, input });
      if (status !== 0 || !stdout.includes(expected)) throw new Error(`${args.join(' ')} failed`);
    }
    return { seconds: (performance.now() - start) / 1000, count: RUNS, unit: 'runs' };
  };
}

function startUp(commandLine, expected, input = '') {
  const [name, ...args] = commandLine.split(' ');
  const bin = fileURLToPath(new URL(`../../${name}/bin/${name}.js`, import.meta.url));
  return {
    work: `Starting ${commandLine}`,
    peer: 'node -e 0',
    target: { atMost: 3 },
    setup: () => ({ ours: starting([bin, ...args], expected, input), peer: starting(['-e', '0'], '', '') }),
  };
}

export default [
  ...['propagation', 'xbee-link', 'waspmote-sim'].map((name) => startUp(`${name} --help`, 'Usage')),
  startUp('propagation predict --model rural --distance 60', '-45.414'),
  startUp('xbee-link decode -', 'coordinator started', '7E 00 02 8A 06 6F'),
];
