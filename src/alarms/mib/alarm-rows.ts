// What the four alarm tables share.
import type { AlarmTable, SampleType, StartupMode } from '../../config/sections/alarms';
import { type Control, enumeration, Integer32, type MibContext, ObjectIdentifier, type Oid, type Syntax } from '../../mib/declare';
import type { Mib } from '../../mib/mib';
import { UserError } from '../../util/errors';
import type { Micros } from '../../util/time';
import type { Alarm, Lifetime } from '../alarm';
import { type Formula, variablesOf } from '../sampling/formula';
import { compileFormula, Variable } from '../sampling/variable';
import type { AlarmContext } from './context';

const MAX_ROWS = 256;

export const ALARM_METRICS = [
  'rmon_alarm_active',
  'rmon_alarm_value',
  'rmon_alarm_rising_threshold',
  'rmon_alarm_falling_threshold',
  'rmon_alarm_events_total',
];

export const Says = {
  index: 'The number of the alarm.',
  interval: 'The time between samples.',
  variable: 'The numeric instance to sample.',
  sample: 'What is compared with the thresholds.',
  value: 'The latest sample, or 0 if there is none.',
  startup: 'Which event the first sample may cause.',
  rising: 'A sample at or above this is a rising event.',
  falling: 'A sample at or below this is a falling event.',
  risingEvent: 'The eventIndex that a rise fires, or 0.',
  fallingEvent: 'The eventIndex that a fall fires, or 0.',
  rose: 'An alarm reached its rising threshold.',
  fell: 'An alarm reached its falling threshold.',
} as const;

export interface AlarmSettings extends Partial<Lifetime> {
  readonly interval: Micros;
  readonly variable: Oid | string;
  readonly description?: string;
  readonly sample: SampleType;
  readonly startup: StartupMode;
  readonly rising: bigint;
  readonly falling: bigint;
  readonly risingEvent: number;
  readonly fallingEvent: number;
}

export type SettingsWith<Variable> = Required<AlarmSettings> & { readonly variable: Variable };

/** An enumeration from 1, whose labels in the MIB stand for our own words. */
function renamed<Word extends string>(labels: Readonly<Partial<Record<Word, string>>>): Syntax<Word> {
  const words = Object.keys(labels) as Word[];
  return enumeration(Object.fromEntries(words.map((word, position) => [labels[word]!, position + 1]))).as<Word>(
    (word) => labels[word]!,
    (label) => words.find((word) => labels[word] === label)!,
  );
}

export function sampleType(rate?: string): Syntax<SampleType> {
  return renamed<SampleType>({ absolute: 'absoluteValue', delta: 'deltaValue', ...(rate && { rate }) });
}

export const Startup = renamed<StartupMode>({ rising: 'risingAlarm', falling: 'fallingAlarm', rising_or_falling: 'risingOrFallingAlarm' });
export const RowIndex = Integer32.range(1, 65535);
export const EventIndex = Integer32.range(0, 65535);
export const Level = Integer32.as<bigint>(Number, BigInt);
/** Whole seconds, in a MIB that gives the object no UNITS. */
export function plainSeconds(syntax: Syntax<number>): Syntax<Micros> {
  return syntax.seconds().units(syntax.facts.units!);
}

export const VALUE_STATUS = { valueNotAvailable: 1, valuePositive: 2, valueNegative: 3 };

export function signOf(value: bigint | undefined): keyof typeof VALUE_STATUS {
  return value === undefined ? 'valueNotAvailable' : value < 0n ? 'valueNegative' : 'valuePositive';
}

export function magnitudeOf(value = 0n): bigint {
  return value < 0n ? -value : value;
}

function formulaOf(mib: Mib, variable: Oid | string, wide = false): Formula<Variable> {
  return typeof variable === 'string' ? compileFormula(mib, variable, wide) : { kind: 'variable', variable: new Variable(mib, variable, wide) };
}

/** Why something cannot be sampled, if it cannot. */
export function samplingFault(variable: Oid | string, context: MibContext, mustExist = true): string | undefined {
  try {
    const missing = variablesOf(formulaOf((context as AlarmContext).mib, variable)).find((each) => mustExist && each.read() === undefined);
    return missing && `${missing.name} does not exist`;
  } catch (error) {
    if (error instanceof UserError) return error.message;
    throw error;
  }
}

export const ExistingVariable = ObjectIdentifier.unless(samplingFault);

export function settingsOf({ watch, listing, eventIndexes, life }: Alarm, takesFormula: boolean): Required<AlarmSettings> {
  const variable = takesFormula ? watch.variable : listing.oid!;
  // A formula table's traps tell alarms apart by this text alone.
  const description = listing.isConfigured ? [listing.name, listing.description].filter(Boolean).join(': ') : listing.description;
  return { ...watch, ...life, variable, description, risingEvent: eventIndexes.rising, fallingEvent: eventIndexes.falling };
}

export function settingsFault({ interval, rising, falling, expires, lifetime }: AlarmSettings): string | undefined {
  if (interval <= 0) return 'the interval must be at least a second';
  if (falling > rising) return `the falling threshold ${falling} is above the rising threshold ${rising}`;
  return expires && lifetime! <= 0 ? 'a limited lifetime must be at least a second' : undefined;
}

/** The hooks of an alarm table. Alarms that managers make are named after `entry`. */
export function alarmControl<Settings extends AlarmSettings>(
  table: AlarmTable,
  entry: string,
  takesFormula = false,
): Control<Alarm, Settings, AlarmContext> {
  return {
    list: ({ alarms }) => alarms.in(table),
    key: ({ listing }) => [listing.index],
    settings: (alarm) => settingsOf(alarm, takesFormula) as Settings,
    validate: (settings, _, context) => settingsFault(settings) ?? samplingFault(settings.variable, context),
    create(settings, { index: [index] }, { mib, alarms }) {
      const { variable, sample, interval, startup, rising, falling, description = '', expires = false, lifetime = 0 } = settings;
      const oid = typeof variable === 'string' ? undefined : variable;
      const alarm = alarms.add(
        { name: `${entry}.${index}`, description, labels: {}, annotations: {}, table, index, oid, isConfigured: false },
        { variable: oid ? mib.nameOf(oid) : (variable as string), sample, interval, startup, rising, falling },
        // An absolute sample is what a Get shows. A change is the true one, however often the counter wrapped.
        formulaOf(mib, variable, sample !== 'absolute'),
        { expires, lifetime },
      );
      alarm.eventIndexes = { rising: settings.risingEvent, falling: settings.fallingEvent };
      return alarm;
    },
    destroy: (alarm, { alarms }) => alarms.remove(alarm),
    maxRows: MAX_ROWS,
    persistent: true,
  };
}
