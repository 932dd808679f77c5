import type { z } from 'zod';
import { CaptureStatus } from '../../src/capture/capture-source';
import { configSchema } from '../../src/config/schema';
import { Engine } from '../../src/engine/engine';
import { Detail, Views } from '../../src/overview';
import type { Window } from '../../src/overview/model';
import { type EndOptions, ms, type Packets, type Scenario, type TcpOptions } from '../../src/synthetic';
import { feedSource, idleSource } from '../support/feed';

/** A source with the views on it, which stays open until `finish`. */
export function watch(config: z.input<typeof configSchema> = {}, kind: 'file' | 'interface' = 'file') {
  const engine = new Engine(configSchema.parse(config), [
    { name: 'test', kind, status: new CaptureStatus() },
  ]);
  const views = new Views({ engine, alarms: [], alarmEvents: [] }, Detail.Full);
  const [source] = engine.sources;
  const startSeconds = kind === 'file' ? undefined : Math.floor(source.clock.wallTime() / 1e6) + 1;
  return {
    engine,
    source,
    views,
    feed: (packets: Packets) => feedSource(packets, source, { startSeconds }),
    idleUntil: (time: number) => idleSource(source, time, startSeconds),
    read: async (window: Window = 'total') => views.overview({ rows: 1000, window }).sources[0],
  };
}

export function overviewOf(packets: Packets, config?: z.input<typeof configSchema>) {
  const watched = watch(config);
  watched.feed(packets);
  watched.source.finish();
  return watched.read();
}

/** HTTP requests on one connection, 10 ms apart. The server thinks for `think` about each. */
export function requests(
  scenario: Scenario,
  count: number,
  think: number,
  ends: EndOptions & TcpOptions = {},
  status = 200,
) {
  const connection = scenario.tcp(ends);
  for (let left = count; left > 0; left--)
    connection
      .request('GET /')
      .after(think + connection.rtt.server)
      .respond(status)
      .acknowledged()
      .after(ms(10));
  connection.close();
  return scenario;
}

/** One request, which the front end answers as soon as the back end has thought about its own. */
export function viaBackEnd(scenario: Scenario, think: number, front: EndOptions, back: EndOptions) {
  const outer = scenario.tcp(front).request().after(ms(1));
  const inner = scenario.tcp({ ...back, client: front.server, at: outer.now }).request();
  inner
    .after(think + inner.rtt.server)
    .respond()
    .acknowledged();
  outer.at(inner.now).respond().acknowledged().close();
  inner.close();
  return scenario;
}
