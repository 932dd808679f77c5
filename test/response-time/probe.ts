import { configSchema } from '../../src/config/schema';
import type { Engine } from '../../src/engine/engine';
import { createCollector } from '../../src/metrics/families';
import { renderText } from '../../src/metrics/formats/text';
import { definitions } from '../../src/mib/modules';
import { type EndOptions, ms, type Packets, Scenario } from '../../src/synthetic';
import { RESPONSE_TIME_TABLES } from '../../src/tables/response-time';
import { feedSource, idleSource } from '../support/feed';
import { measure, type MeasureOptions } from '../support/measure';
import { manage } from '../support/mib';
import { Scrape } from '../support/scrape';

/** The protocolDirLocalIndex values of RMON2's directory. */
export const HTTP = 4_100_080;
export const HTTP_V6 = 6_100_080;
export const DNS = 4_200_053;

const GROUPS = new Set(['art', 'apm', 'rtm', 'diagnosis', 'tcp', 'rtp', 'server', 'client', 'pair']);

export function managerOf(engine: Engine) {
  return manage({ engine }, definitions);
}

export async function scrapeOf(engine: Engine) {
  return new Scrape(renderText(createCollector(engine).snapshot(GROUPS)).toString());
}

/** An engine with the delay tables that has seen these packets, and the ways to look at it. */
export function probe(packets: Packets = [], options: MeasureOptions = {}) {
  const small = (config: MeasureOptions['config']) => ({
    ...config,
    flows: { max_flows: 4096, ...config?.flows },
  });
  const measured = measure(packets, {
    tables: RESPONSE_TIME_TABLES,
    ...options,
    config: small(options.config),
  });
  const { engine, source } = measured;
  let manager: ReturnType<typeof managerOf> | undefined;
  return {
    engine,
    source,
    transactions: measured.transactions,
    get snmp() {
      return (manager ??= managerOf(engine));
    },
    scrape: () => scrapeOf(engine),
    snapshot: () => createCollector(engine).snapshot(GROUPS),
    feed: (more: Packets) => feedSource(more, source),
    runUntil: (time: number) => idleSource(source, time),
    reload: (config: MeasureOptions['config']) => engine.configure(configSchema.parse(small(config))),
  };
}

/** One whose capture is still open, with its clock at the scenario's time 0. */
export function openProbe(config?: MeasureOptions['config']) {
  return probe([], { config, until: 0, finish: false });
}

export interface Get extends EndOptions {
  /** The server's time at the probe, in milliseconds. */
  takes?: number;
  status?: number;
  path?: string;
  host?: string;
}

/** Each HTTP transaction on a connection of its own, with round trips of 2 ms (client) and 1 ms (server). */
export function gets(...requests: Get[]) {
  const scenario = new Scenario();
  for (const { takes = 20, status = 200, path = '/', host, ...ends } of requests) {
    const clientPort = 20_000 + (nextPort++ % 40_000);
    scenario
      .tcp({ client: '10.0.0.1', server: '10.0.0.2', clientPort, ...ends })
      .request(`GET ${path}`, { host })
      .after(ms(takes))
      .respond(status)
      .close();
  }
  return scenario;
}

let nextPort = 0;

export function times<Item>(count: number, item: Item) {
  return Array<Item>(count).fill(item);
}

export function clientId(address: string) {
  return Buffer.from(address.split('.').map(Number)).readUInt32BE();
}
