const { availableParallelism } = require('node:os');

/** @type {import('jest').Config} */
const common = {
  testEnvironment: 'node',
  transform: { '\\.ts$': ['ts-jest', { tsconfig: '<rootDir>/tsconfig.base.json' }] },
  // Each use of a global crosses Jest's sandbox, which makes numerical code several times slower.
  sandboxInjectedGlobals: ['Math'],
  modulePathIgnorePatterns: ['/dist/'],
  // Tests run on the source, and reach another package only through its public entry points.
  moduleNameMapper: {
    '^(propagation|xbee-link|waspmote-sim)$': '<rootDir>/packages/$1/src',
    '^(propagation|xbee-link)/(files|report|xbee-api)$': '<rootDir>/packages/$1/src/$2',
  },
};

/** Suites that need more than the checkout. `npm run test:NAME` runs the files named `*.NAME.test.ts`. */
const separateSuites = ['reference', 'interop', 'firmware', 'browser', 'soak', 'docs', 'package'];

/** @type {import('jest').Config} */
module.exports = {
  testTimeout: 60_000,
  // Jest's default leaves one core free, which on two cores is no parallelism at all.
  maxWorkers: Math.min(8, availableParallelism()),
  projects: [
    {
      ...common,
      displayName: 'unit',
      testMatch: ['<rootDir>/{packages,test}/**/*.test.ts'],
      testPathIgnorePatterns: ['/node_modules/', `\\.(${separateSuites.join('|')})\\.test\\.ts$`],
    },
    ...separateSuites.map((name) => ({
      ...common,
      displayName: name,
      testMatch: [`<rootDir>/{packages,test}/**/*.${name}.test.ts`],
    })),
  ],
};
