import { ConfigError } from '../../util/errors';
import { configuredRows, type WantedRow } from '../control-set';
import type { SourceContext } from '../table';

interface Listed {
  readonly index: number;
  readonly source?: string;
}

/** As `configuredRows`, but an entry that has the key `alone` set belongs to no source, and gives one row. */
export function listedRows<Entry extends Listed, Settings>(
  sources: readonly SourceContext[],
  path: readonly string[],
  entries: readonly Entry[],
  alone: keyof Entry & string,
  settingsOf: (entry: Entry, source: SourceContext) => Settings,
): WantedRow<Settings>[] {
  const single = entries.map((entry, position) => {
    if (!entry[alone]) return entry;
    if (entry.source !== undefined)
      throw new ConfigError([...path, position, 'source'], `cannot go with ${alone}`);
    return { ...entry, source: sources[0]?.name };
  });
  return configuredRows(sources, path, single, settingsOf);
}
