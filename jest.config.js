const { availableParallelism } = require('node:os');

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
};
