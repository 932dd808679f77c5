import { CaptureStatus } from '../../src/capture/capture-source';
import { configSchema } from '../../src/config/schema';
import { Engine } from '../../src/engine/engine';
import { createCollector } from '../../src/metrics/families';
import { renderText } from '../../src/metrics/formats/text';
import { rmonDefinitions } from '../../src/mib/modules/rmon';
import { hex, type Packets } from '../../src/synthetic';
import { RMON_TABLES } from '../../src/tables/rmon';
import { feedSource, idleSource } from '../support/feed';
import { manage } from '../support/mib';
import { Scrape } from '../support/scrape';

export const mac = (number: number) => `02:00:00:00:00:${number.toString(16).padStart(2, '0')}`;

/** A MAC address as part of an index. */
export const arcs = (address: string) => [6, ...hex(address)].join('.');

/** The RMON tables over sources named a, b and so on, with a manager. */
export function startProbe(config: object = {}, { sources = 1, kind = 'file' as 'file' | 'interface' } = {}) {
  const parse = (input: object) => configSchema.parse({ flows: { max_flows: 4096 }, ...input });
  const identities = [...'abc'.slice(0, sources)].map((name) => ({
    name,
    kind,
    status: new CaptureStatus(),
  }));
  const engine = new Engine(parse(config), identities, { tables: RMON_TABLES });
  const [source] = engine.sources;
  const manager = manage({ engine }, rmonDefinitions);
  return {
    engine,
    source,
    manager,
    feed: (packets: Packets, to = source) => feedSource(packets, to),
    /** Lets the clock run to this time of the scenario. */
    until: (time: number) => idleSource(source, time),
    reload: (next: object) => engine.configure(parse(next)),
    scrape: async () => new Scrape(String(renderText(createCollector(engine).snapshot()))),
    values: (name: string) => manager.entries(name).map(([, value]) => value),
    /** Takes a row through EntryStatus, and gives the result of making it valid. */
    async create(status: string, index: number, columns: Parameters<typeof manager.set>[0]) {
      const indexed = Object.entries(columns).map(([name, value]) => [`${name}.${index}`, value]);
      await manager.mustSet({ [`${status}.${index}`]: 'createRequest', ...Object.fromEntries(indexed) });
      return manager.set({ [`${status}.${index}`]: 'valid' });
    },
  };
}
