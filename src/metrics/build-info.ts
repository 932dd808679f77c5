import { VERSION } from '../util/version';
import { type Family, familyGroup } from './family';

export const buildInfo: Family<void> = familyGroup<void>('process').gauge({
  name: 'rmon_build_info',
  help: 'Always 1. The labels give the versions of the exporter and of Node.js.',
  labels: ['version', 'node_version'],
  otel: { attributes: { version: 'service.version', node_version: 'process.runtime.version' } },
  collect: (_, emit) => emit(1, [VERSION, process.versions.node]),
});
