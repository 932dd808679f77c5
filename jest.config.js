const { availableParallelism } = require('node:os');

/** The path from a frame to a judged transaction. The tests of the tables and outputs would take minutes more. */
const QUICK_FOLDERS = [
  'decode',
  'diagnosis',
  'engine',
  'flows',
  'protocols',
  'records',
  'store',
  'tcp-rules',
  'util',
];

/** `npm run test:quick` leaves out what needs a peer, root, the build or a process. */
const QUICK = {
  roots: QUICK_FOLDERS.map((folder) => `<rootDir>/test/${folder}`),
  testEnvironment: '<rootDir>/test/support/quick/environment.js',
  setupFilesAfterEnv: ['<rootDir>/test/support/quick/without-peers.ts'],
  // Together these would take longer than all the others.
  testPathIgnorePatterns: ['/(properties|protocols/streams|engine/batches)\\.test\\.ts$'],
};

module.exports = {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  transform: {
    // The OTLP exporters use import(), which Jest's sandbox refuses unless it is compiled away.
    '\\.ts$|otlp-exporter-base/.*\\.js$': [
      '@swc/jest',
      {
        jsc: {
          parser: { syntax: 'typescript' },
          target: 'es2022',
          transform: { useDefineForClassFields: false },
        },
      },
    ],
  },
  transformIgnorePatterns: ['/node_modules/(?!@opentelemetry/otlp-exporter-base/)'],
  // Lazy imports carry the .js suffix that Node needs.
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  // Many tests wait for real peers, so even two cores are worth two workers.
  maxWorkers: Math.max(2, availableParallelism() - 1),
  testTimeout: 60_000,
  ...(process.env.QUICK_TESTS === '1' && QUICK),
};
