import type { Histogram } from '../store/histogram';
import type { Micros } from '../util/time';

export type MetricType = 'counter' | 'gauge' | 'histogram';

/** Overrides for what `otel-names.ts` derives from the Prometheus names. */
export interface OtelOverrides {
  readonly name?: string;
  readonly unit?: string;
  /** Attribute names, by label. */
  readonly attributes?: Readonly<Record<string, string>>;
  /** For a gauge of an amount that can be summed. */
  readonly isUpDownCounter?: boolean;
}

/** All that is known of a family without collecting it. */
export interface FamilyInfo {
  readonly name: string;
  readonly type: MetricType;
  readonly help: string;
  /** The MIB objects that the family stands for. */
  readonly mib: readonly string[];
  readonly labels: readonly string[];
  /** The name that selects the family in `collect[]`. */
  readonly group: string;
  readonly otel?: OtelOverrides;
}

/**
 * Reports one series, with label values in the declared order. Both are copied.
 * `startTime` is the calendar time since which the series counts, if it is younger than the process.
 */
export type Emit<Value> = (value: Value, labels?: readonly string[], startTime?: Micros) => void;

export interface Family<Context> extends FamilyInfo {
  readonly collect: (context: Context, emit: Emit<number | bigint | Histogram>) => void;
}

export interface Declaration<Context, Value> {
  readonly name: string;
  readonly help: string;
  readonly mib?: readonly string[];
  readonly labels?: readonly string[];
  readonly otel?: OtelOverrides;
  readonly collect: (context: Context, emit: Emit<Value>) => void;
}

type Declare<Context, Value> = (declaration: Declaration<Context, Value>) => Family<Context>;

export interface FamilyGroup<Context> {
  readonly counter: Declare<Context, number | bigint>;
  readonly gauge: Declare<Context, number | bigint>;
  readonly histogram: Declare<Context, Histogram>;
}

/**
 * The means to declare the families of one `collect[]` group:
 *
 *     const { counter } = familyGroup<Source>('link');
 *     counter({ name, help, mib, labels: ['direction'], collect: (source, emit) => emit(7, ['in']) });
 */
export function familyGroup<Context>(group: string): FamilyGroup<Context> {
  const declare =
    (type: MetricType): Declare<Context, number | bigint | Histogram> =>
    (declaration) => {
      if (declaration.name.endsWith('_total') !== (type === 'counter')) {
        throw new Error(`${declaration.name}: counters, and only counters, end in _total`);
      }
      return { ...declaration, mib: declaration.mib ?? [], labels: declaration.labels ?? [], type, group };
    };
  return { counter: declare('counter'), gauge: declare('gauge'), histogram: declare('histogram') };
}

/** The families as they are exported when registered per source. */
export function withSourceLabel(families: readonly FamilyInfo[]): FamilyInfo[] {
  return families.map((family) => ({ ...family, labels: ['source', ...family.labels] }));
}

export function helpOf({ help, mib }: FamilyInfo): string {
  return mib.length > 0 ? `${help} MIB: ${mib.join(', ')}.` : help;
}
