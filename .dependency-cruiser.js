// Each folder of src may import from itself and from the folders listed here.
const base = ['common', 'config'];
const measuring = [
  ...base,
  'capture',
  'decode',
  'flows',
  'protocols',
  'records',
  'diagnosis',
  'tables',
  'engine',
];
const mayImport = {
  common: [],
  config: ['common'],
  capture: base,
  traffic: [...base, 'capture'],
  decode: [...base, 'capture'],
  flows: [...base, 'capture', 'decode'],
  protocols: [...base, 'decode', 'flows'],
  records: [...base, 'protocols'],
  diagnosis: [...base, 'flows', 'protocols', 'records'],
  tables: [...base, 'capture', 'decode', 'flows', 'protocols', 'records'],
  engine: measuring,
  metrics: measuring,
  otlp: [...base, 'metrics'],
  mib: measuring,
  snmp: [...measuring, 'metrics', 'mib'],
  alarms: [...measuring, 'metrics', 'mib', 'snmp'],
  views: [...measuring, 'alarms'],
  web: [...measuring, 'metrics', 'views'],
};

module.exports = {
  forbidden: [
    { name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } },
    ...Object.entries(mayImport).map(([folder, allowed]) => ({
      name: `layer-${folder}`,
      severity: 'error',
      from: { path: `^src/${folder}/` },
      to: { path: '^src/', pathNot: `^src/(${[folder, ...allowed].join('|')})/` },
    })),
  ],
  options: { doNotFollow: { path: 'node_modules' }, tsPreCompilationDeps: true },
};
