import { isDeepStrictEqual } from 'node:util';
import { ALARM_TABLES, type AlarmConfig, type AlarmTable } from '../config/sections/alarms';
import type { Mib } from '../mib/mib';
import { WireType } from '../mib/model/value';
import { ConfigError, UserError } from '../util/errors';
import type { Listing, Watch } from './alarm';
import type { AlarmSet } from './alarm-set';
import type { Events } from './events';
import { H3C_INTERVALS } from './mib/formula-tables';
import type { Formula } from './sampling/formula';
import { compileFormula, type Variable } from './sampling/variable';

/** Managers count from 1, so the probe's own rows keep well clear of theirs. */
const FIRST_INDEX = 60_001;
const CONFIGURED_EVENT = FIRST_INDEX;

export interface Planned {
  readonly config: AlarmConfig;
  readonly watch: Watch;
  readonly formula: Formula<Variable>;
  readonly table: AlarmTable;
}

/** Why a table cannot show an alarm, if it cannot. */
function misfit(table: AlarmTable, watch: Watch, formula: Formula<Variable>): string | undefined {
  const [shortest, longest] = H3C_INTERVALS;
  if (table === 'huawei') return undefined;
  if (table === 'h3c')
    return watch.interval < shortest || watch.interval > longest
      ? 'takes intervals from 10 to 65535 s'
      : undefined;
  if (formula.kind !== 'variable' || watch.sample === 'rate') return 'takes no formula and no rate';
  const isNarrow = [watch.rising, watch.falling].every(
    (threshold) => BigInt.asIntN(32, threshold) === threshold,
  );
  return table === 'rmon' && !isNarrow ? 'takes 32-bit thresholds' : undefined;
}

function plan(mib: Mib, config: AlarmConfig, variable: string, position: number): Planned {
  const { sample, interval, startup } = config;
  const watch = {
    variable,
    sample,
    interval,
    startup,
    rising: BigInt(config.rising),
    falling: BigInt(config.falling),
  };
  let formula: Formula<Variable>;
  try {
    formula = compileFormula(mib, variable, true);
  } catch (error) {
    throw error instanceof UserError
      ? new ConfigError(['alarms', position, 'variable'], error.message)
      : error;
  }
  const isWide = formula.kind === 'variable' && formula.variable.object.type === WireType.Counter64;
  const table =
    config.table ??
    ALARM_TABLES.find((each) => !(isWide && each === 'rmon') && !misfit(each, watch, formula))!;
  const fault = misfit(table, watch, formula);
  if (fault) throw new ConfigError(['alarms', position, 'table'], `the ${table} table ${fault}`);
  return { config, watch, formula, table };
}

/** The alarms that the probe itself samples. Throws a ConfigError, and changes nothing. */
export function planAlarms(mib: Mib, configs: readonly AlarmConfig[]): Planned[] {
  const rows = new Set<string>();
  return configs.flatMap((config, position) => {
    if (config.variable === undefined) return [];
    const planned = plan(mib, config, config.variable, position);
    const row = `row ${config.index} of the ${planned.table} table`;
    if (config.index && rows.has(row))
      throw new ConfigError(['alarms', position, 'index'], `two alarms ask for ${row}`);
    rows.add(row);
    return planned;
  });
}

function listingOf({ config, formula, table }: Planned, index: number): Listing {
  const { name, description, labels, annotations } = config;
  const variable = formula.kind === 'variable' ? formula.variable : undefined;
  const twin = table === 'hc' ? variable?.twins.find(({ type }) => type === WireType.Counter64) : undefined;
  const oid = variable && [...(twin ?? variable.object).oid, ...variable.index];
  return { name, description, labels, annotations, table, index, oid, isConfigured: true };
}

/** Makes the running alarms match the plan. One whose samples and thresholds are the same keeps its state. */
export function applyPlan(plans: readonly Planned[], alarms: AlarmSet, events: Events): void {
  const rowOf = ({ table, index }: Pick<Listing, 'table' | 'index'>): string => `${table}.${index}`;
  const asked = new Set(plans.map(({ table, config }) => rowOf({ table, index: config.index ?? 0 })));
  for (const alarm of alarms.all) {
    const { listing } = alarm;
    const stays = listing.isConfigured
      ? plans.some(
          ({ config, watch }) => config.name === listing.name && isDeepStrictEqual(watch, alarm.watch),
        )
      : !asked.has(rowOf(listing));
    if (!stays) alarms.remove(alarm);
  }
  const taken = new Set([...asked, ...Array.from(alarms.all, ({ listing }) => rowOf(listing))]);
  for (const planned of plans) {
    const { config, table, watch, formula } = planned;
    const kept = [...alarms.all].find(({ listing }) => listing.name === config.name);
    const keepsRow = kept?.listing.table === table && !asked.has(rowOf(kept.listing));
    let index = config.index ?? (keepsRow ? kept.listing.index : undefined);
    for (let free = FIRST_INDEX; index === undefined; free++)
      if (!taken.has(rowOf({ table, index: free }))) index = free;
    const listing = listingOf(planned, index);
    taken.add(rowOf(listing));
    if (kept) kept.listing = listing;
    else
      alarms.add(listing, watch, formula).eventIndexes = {
        rising: CONFIGURED_EVENT,
        falling: CONFIGURED_EVENT,
      };
  }
  if (plans.length > 0 && !events.rows.has(CONFIGURED_EVENT)) {
    events.add(CONFIGURED_EVENT, {
      description: 'Alarms from the configuration',
      type: 'logandtrap',
      community: Buffer.alloc(0),
    });
  }
  alarms.changed();
}
