import { AlarmSystem } from '../../src/alarms/alarm-system';
import { CaptureStatus } from '../../src/capture/capture-source';
import { configSchema } from '../../src/config/schema';
import { Engine } from '../../src/engine/engine';
import { createCollector } from '../../src/metrics/families';
import { Counter32, Counter64, Integer32, RMON_MIB, type Syntax } from '../../src/mib/declare';
import { Scenario } from '../../src/synthetic';
import { Time } from '../../src/util/time';
import { feedSource, idleSource } from '../support/feed';
import { MibManager } from '../support/mib';

type Dial = 'level' | 'count32' | 'count64' | 'wrapping';

/** A probe on an open capture, with scalars (`level.0` and so on) that the test turns by hand. */
export function alarmBench(config: object = {}) {
  const parse = (data: object) => configSchema.parse({ flows: { max_flows: 1024 }, ...data });
  const engine = new Engine(parse(config), [
    { name: 'test.pcap', kind: 'file', status: new CaptureStatus() },
  ]);
  const collector = createCollector(engine);
  const system = new AlarmSystem(engine, collector);
  const dials: Partial<Record<Dial, number | bigint>> = { level: 0, count32: 0, count64: 0, wrapping: 0 };
  // `wrapping` is a Counter32 with no wider count behind it.
  const syntaxes = {
    level: Integer32,
    count32: Counter32,
    count64: Counter64,
    wrapping: Counter32.as(Number, Number),
  };
  system.mib.register(
    Object.entries(syntaxes).map(([name, syntax], arc) =>
      RMON_MIB.scalar(name, `99.${arc}`, syntax as Syntax<unknown>, 'A dial.', () => dials[name as Dial]),
    ),
  );
  system.configure(engine.config.alarms);
  const manager = new MibManager(system.mib);
  const traps: { name: string; objects: string[]; community?: string }[] = [];
  system.events.sender = {
    send: ({ name }, varbinds, community) =>
      traps.push({
        name,
        objects: varbinds.map(({ oid }) => system.mib.nameOf(oid)),
        community: community?.toString(),
      }),
  };
  const [source] = engine.sources;
  const idleUntil = (time: number) => idleSource(source, time);
  idleUntil(0);
  return {
    engine,
    source,
    collector,
    system,
    manager,
    dials,
    traps,
    wait: (seconds: number) => idleUntil(source.clock.now + seconds * Time.Second),
    broadcast: (count: number) => feedSource(broadcasts({ [source.clock.now / Time.Second]: count }), source),
    reload: (next: object) => system.configure(parse(next).alarms),
    status: (name?: string) =>
      [...system.alarms.all].map(({ status }) => status).find((each) => !name || each.name === name)!,
    events: () => system.alarms.log.map(({ alarm, crossing, value }) => `${alarm} ${crossing} ${value}`),
  };
}

/** So many ARP broadcasts of 64 octets, just after each given second. */
export function broadcasts(countBySecond: Record<number, number>, scenario = new Scenario()) {
  for (const [second, count] of Object.entries(countBySecond)) {
    for (let sent = 1; sent <= count; sent++) scenario.at(Number(second) * Time.Second + sent).arp();
  }
  return scenario;
}
