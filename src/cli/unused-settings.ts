import type { KeyPath } from '../config/load';
import { nearKey } from '../config/loader/near-key';
import type { SourceIdentity } from '../engine/source';
import type { Logger } from '../util/logger';
import type { Configuration } from './configuration';

type Entries = readonly { readonly source?: string }[];

/** Every list whose entries can name a source. */
function listsOf({ config }: Configuration): [KeyPath, Entries][] {
  const lists: [KeyPath, Entries][] = [[['links'], config.links]];
  for (const section of ['art', 'apm', 'rmon', 'rmon2', 'smon'] as const)
    for (const [key, value] of Object.entries(config[section]))
      if (Array.isArray(value)) lists.push([[section, key], value as Entries]);
  return lists;
}

/** These are no errors, as one file may serve several probes, and `analyze` too. */
export function warnOfUnusedSettings(
  configuration: Configuration,
  sources: readonly Pick<SourceIdentity, 'name' | 'kind'>[],
  log: Logger,
): void {
  const names = sources.map(({ name }) => name);
  for (const [path, entries] of listsOf(configuration)) {
    entries.forEach(({ source }, position) => {
      if (source === undefined || names.includes(source)) return;
      const near = nearKey(source, names);
      const hint = near ? `did you mean ${near}?` : `the sources are ${names.join(', ')}`;
      const message = `no source is named ${source}, so this entry does nothing; ${hint}`;
      log.warn(configuration.errorAt([...path, position, 'source'], message).message);
    });
  }
  const unfiltered = sources.filter(({ kind }) => kind !== 'interface').map(({ name }) => name);
  if (configuration.config.capture.filter === '' || unfiltered.length === 0) return;
  log.warn(
    `the capture filter applies only to interfaces, so all of ${unfiltered.join(', ')} is measured; "analyze" has --host and --port`,
  );
}
