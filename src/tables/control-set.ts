import { isDeepStrictEqual } from 'node:util';
import { ConfigError } from '../util/errors';
import type { SourceContext } from './table';

const MAX_CONTROL_INDEX = 65_535;

/** What runs for one active row of a control table. */
export interface Collection<Settings> {
  readonly index: number;
  /** Whose frames it counts, if it counts any itself. */
  readonly source?: SourceContext;
  /** Takes new settings from a reload in place. Without it, or when it returns false, the row starts anew. */
  adopt?(settings: Settings): boolean;
  /** Cancels its timers and taps. */
  close?(): void;
}

export interface WantedRow<Settings> {
  readonly index: number;
  readonly settings: Settings;
}

/** The active rows of one control table, across all sources. */
export class ControlSet<Settings, Row extends Collection<Settings>> {
  private readonly byIndex = new Map<number, Row>();
  private readonly bySource = new Map<number, Row[]>();
  /** What the configuration last said of its rows, which a manager may have changed since. */
  private readonly configured = new Map<Row, Settings>();

  constructor(
    private readonly make: (index: number, settings: Settings) => Row,
    /** Called after a row has come or gone. */
    private readonly changed: () => void = () => {},
  ) {}

  /** In index order. */
  get all(): Row[] {
    return [...this.byIndex.values()].sort((a, b) => a.index - b.index);
  }

  get(index: number): Row | undefined {
    return this.byIndex.get(index);
  }

  /** One source's rows. The array is kept current, so a table can hold on to it. */
  on(source: SourceContext): readonly Row[] {
    return this.listOf(source);
  }

  /** Starts a row, in place of any that has the index. A reload keeps it, unless it needs the index. */
  add(index: number, settings: Settings): Row {
    const old = this.byIndex.get(index);
    if (old) this.remove(old);
    const row = this.make(index, settings);
    this.byIndex.set(index, row);
    if (row.source) this.listOf(row.source).push(row);
    this.changed();
    return row;
  }

  remove(row: Row): void {
    if (this.byIndex.get(row.index) !== row) return;
    this.byIndex.delete(row.index);
    this.configured.delete(row);
    if (row.source) this.listOf(row.source).splice(this.listOf(row.source).indexOf(row), 1);
    row.close?.();
    this.changed();
  }

  /** Makes these the configuration's rows. Of two with one index the later wins, so list defaults first. */
  reconcile(wanted: readonly WantedRow<Settings>[]): void {
    const settingsByIndex = new Map(wanted.map(({ index, settings }) => [index, settings]));
    for (const row of [...this.configured.keys()]) if (!settingsByIndex.has(row.index)) this.remove(row);
    for (const [index, settings] of settingsByIndex) {
      const row = this.byIndex.get(index);
      const before = row && this.configured.get(row);
      const stays =
        row && before !== undefined && (isDeepStrictEqual(before, settings) || row.adopt?.(settings));
      this.configured.set(stays ? row : this.add(index, settings), settings);
    }
  }

  private listOf({ index }: SourceContext): Row[] {
    let rows = this.bySource.get(index);
    if (!rows) this.bySource.set(index, (rows = []));
    return rows;
  }
}

/** A row for each source, numbered as the source plus `offset`. */
export function defaultRows<Settings>(
  sources: readonly SourceContext[],
  settingsOf: (source: SourceContext) => Settings,
  offset = 0,
): WantedRow<Settings>[] {
  return sources.map((source) => ({ index: source.index + offset, settings: settingsOf(source) }));
}

/**
 * The rows of the list at `path` in the configuration. An entry without `source` gives each source a
 * row, numbered upwards from its `index`. One that names an absent source gives none.
 */
export function configuredRows<Entry extends { readonly index: number; readonly source?: string }, Settings>(
  sources: readonly SourceContext[],
  path: readonly string[],
  entries: readonly Entry[],
  settingsOf: (entry: Entry, source: SourceContext) => Settings,
): WantedRow<Settings>[] {
  const taken = new Set<number>();
  return entries.flatMap((entry, position) =>
    sources
      .filter(({ name }) => entry.source === undefined || entry.source === name)
      .map((source, offset) => {
        const index = entry.index + offset;
        if (taken.has(index) || index > MAX_CONTROL_INDEX) {
          const fault = taken.has(index)
            ? 'which an earlier entry has'
            : `but the highest is ${MAX_CONTROL_INDEX}`;
          throw new ConfigError(
            [...path, position, 'index'],
            `the row for ${source.name} needs index ${index}, ${fault}`,
          );
        }
        taken.add(index);
        return { index, settings: settingsOf(entry, source) };
      }),
  );
}
