import type { Config } from '../../config/schema';
import { sourceFamilies } from '../../metrics/families';
import type { FamilyInfo } from '../../metrics/family';
import { FRAME_SIZE_BOUNDS } from '../../records/link-counts';
import type { Variable } from '../sampling/variable';

/** Row N of these holds source N's totals since the start, as the metrics do. */
const TABLES_BY_SOURCE = [
  'etherStatsTable',
  'etherStatsHighCapacityTable',
  'mediaIndependentTable',
  'ifTable',
  'ifXTable',
];

/** The PromQL for a variable, with one series per probe. `offset` is empty, or a modifier such as " offset 30s". */
export type Series = (offset: string) => string;

/**
 * A family names the MIB objects that it stands for. This finds an object there, in either of its widths.
 * Gauges are left out, since they change the unit.
 */
function familyOf({ object, twins }: Variable): [FamilyInfo, number] | undefined {
  const names = [object, ...twins].map(({ name }) => name);
  for (const family of sourceFamilies.filter(({ type }) => type !== 'gauge')) {
    const position = family.mib.findIndex((name) => names.includes(name));
    if (position >= 0) return [family, position];
  }
  return undefined;
}

/** Undefined if no exported series holds the same number. */
export function seriesOf(variable: Variable, config: Config): Series | undefined {
  const { object, index } = variable;
  const isSourceRow =
    TABLES_BY_SOURCE.includes(object.table.name) &&
    !config.rmon.statistics.some((row) => row.index === index[0]);
  const found = isSourceRow && familyOf(variable);
  if (!found) return undefined;
  const [family, position] = found;
  const total = (selector: string, offset: string): string =>
    `sum without (${['source', ...family.labels, 'le'].join(', ')}) ` +
    `(${selector}${offset} and on (job, instance, source) rmon_capture_info{index="${index[0]}"}${offset})`;
  if (family.type === 'histogram') {
    // Prometheus 3 rewrites le="64" as le="64.0".
    const upTo = (bound: number, offset: string): string =>
      total(`${family.name}_bucket{le=~"${FRAME_SIZE_BOUNDS[bound]}(\\\\.0)?"}`, offset);
    return (offset) =>
      position === 0 ? upTo(0, offset) : `(${upTo(position, offset)} - ${upTo(position - 1, offset)})`;
  }
  const direction = /^(?:mediaIndependent|if|ifHC)(In|Out)/.exec(object.name)?.[1].toLowerCase();
  return (offset) => total(direction ? `${family.name}{direction="${direction}"}` : family.name, offset);
}
