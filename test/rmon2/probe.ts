import type { z } from 'zod';
import { configSchema } from '../../src/config/schema';
import { createCollector } from '../../src/metrics/families';
import { rmon2Definitions } from '../../src/mib/modules/rmon2';
import { smonDefinitions } from '../../src/mib/modules/smon';
import { type Packets, type Scenario } from '../../src/synthetic';
import { RMON2_TABLES } from '../../src/tables/rmon2';
import { feedSource, idleSource } from '../support/feed';
import { measure } from '../support/measure';
import { manage } from '../support/mib';

export type ConfigInput = z.input<typeof configSchema>;

/** Local indexes, as the documentation gives them. */
export const LOCAL = { ip: 4, ipv6: 6, tcp: 4006, udp: 4017, icmp: 4001, http: 4_100_080, dns: 4_200_053 };
export const HOST_FILTER_TABLE = '1.3.6.1.4.1.81.30.2.3.1';

export const octets = (dotted: string) => Buffer.from(dotted.split('.').map(Number));

/** One datagram, in a frame that counts as `size` octets. */
export function datagram(s: Scenario, client: string, server: string, size = 100, port = 40_000) {
  const headers = client.includes(':') ? 66 : 46;
  s.udp({ client, server, port, clientPort: 50_000 }).send(Buffer.alloc(size - headers));
}

/** A running probe with one source, as its users see it. */
export function startProbe(config: ConfigInput = {}) {
  const { engine, source } = measure([], { config, finish: false, tables: RMON2_TABLES });
  const collector = createCollector(engine);
  const snapshot = () => collector.snapshot(new Set(['traffic']));
  return {
    engine,
    source,
    collector,
    manager: manage({ engine }, [...rmon2Definitions, ...smonDefinitions]),
    play(packets: Packets, until?: number) {
      feedSource(packets, source);
      if (until !== undefined) idleSource(source, until);
    },
    reload: (next: ConfigInput) => engine.configure(configSchema.parse(next)),
    /** One family's values, by its labels after `source`, joined with spaces. */
    series(name: string) {
      const { series } = snapshot().find(({ family }) => family.name === name)!;
      const values = Object.fromEntries(
        series.map(({ labels, value }) => [labels.slice(1).join(' '), value as number]),
      );
      if (Object.keys(values).length < series.length) throw new Error(`${name} repeats a series`);
      return values;
    },
  };
}

export const sum = (values: Record<string, unknown>) =>
  Object.values(values).reduce<number>((total, value) => total + Number(value), 0);
