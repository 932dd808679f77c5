// Each folder of src may import from itself and from the folders listed here.
const base = ['util', 'config', 'store'];
const frames = [...base, 'capture', 'decode'];
// Tables and outputs learn of flows and protocols only through records.
const tables = [...frames, 'records', 'tables'];
const outputs = [...tables, 'engine'];
const mayImport = {
  util: [],
  config: ['util'],
  store: ['util'],
  capture: base,
  synthetic: [...base, 'capture'],
  decode: frames,
  records: frames,
  flows: [...frames, 'records'],
  protocols: [...base, 'decode', 'records', 'flows'],
  account: [...base, 'decode', 'records', 'flows', 'protocols'],
  diagnosis: [...base, 'records'],
  tables,
  engine: [...tables, 'flows', 'protocols', 'account', 'diagnosis'],
  metrics: outputs,
  otlp: [...base, 'decode', 'records', 'metrics'],
  mib: outputs,
  snmp: [...outputs, 'metrics', 'mib'],
  alarms: [...outputs, 'metrics', 'mib', 'snmp'],
  overview: [...outputs, 'alarms'],
  web: [...outputs, 'metrics', 'overview'],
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
