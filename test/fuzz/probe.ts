import { AlarmSystem } from '../../src/alarms/alarm-system';
import { CaptureStatus } from '../../src/capture/capture-source';
import { configSchema } from '../../src/config/schema';
import { Engine } from '../../src/engine/engine';
import { createCollector } from '../../src/metrics/families';
import { renderText } from '../../src/metrics/formats/text';
import { WireType } from '../../src/mib/model/value';
import { Detail, Views } from '../../src/overview';
import { encodeVarbind } from '../../src/snmp/wire/pdu';
import { Scrape } from '../support/scrape';

/** Small enough for a run to fill. */
const CONFIG = {
  flows: { max_flows: 64, max_pending_transactions: 256, max_reorder_bytes: 65_536 },
  rmon: { capture_buffers: { enabled: true } },
};
const TRANSIENT = [
  'flows',
  'parsed_connections',
  'reorder_bytes',
  'fragment_bytes',
  'pending_transactions',
  'parser_bytes',
  'media_streams',
];
const MAY_BE_NEGATIVE = /^rmon_alarm_(value|.*threshold)$/;
const UNSIGNED = [WireType.Counter32, WireType.Gauge32, WireType.TimeTicks];

/** The engine with every table and every view of them. */
export function wholeProbe() {
  const engine = new Engine(configSchema.parse(CONFIG), [
    { name: 'fuzz', kind: 'file', status: new CaptureStatus() },
  ]);
  const collector = createCollector(engine);
  const { mib } = new AlarmSystem(engine, collector);
  const views = new Views({ engine, alarms: [], alarmEvents: [] }, Detail.Full);
  return { engine, source: engine.sources[0], collector, mib, views };
}

type WholeProbe = ReturnType<typeof wholeProbe>;

function badNumbers(value: unknown, path: string): string[] {
  // A request that began before the clock was set to 1970 is dated before that.
  const isSigned = path.endsWith('timestamp_seconds');
  if (typeof value === 'number')
    return Number.isFinite(value) && (value >= 0 || isSigned) ? [] : [`${path} is ${value}`];
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) => badNumbers(inner, `${path}.${key}`));
}

/** The first rows of every object must fit their type, and encode. */
function badInstances({ mib }: WholeProbe) {
  const faults: string[] = [];
  mib.read(() => {
    for (const object of mib.objects.filter(({ isReadable }) => isReadable)) {
      let found = object.next([]);
      for (let left = 3; found && left > 0; left--, found = object.next(found.oid.slice(object.oid.length))) {
        const { oid, type, value } = found;
        const fits =
          typeof value !== 'number' ||
          value === (UNSIGNED.includes(type) ? value >>> 0 : value | 0) ||
          type === WireType.Counter64;
        if (fits && !(typeof value === 'bigint' && value < 0n) && oid.every((arc) => arc === arc >>> 0))
          encodeVarbind(found);
        else faults.push(`${mib.nameOf(oid)} is ${value}`);
      }
    }
  });
  return faults;
}

/** Ends the capture, and lists what is wrong with the probe, whatever its input was. */
export async function faultsAtEnd(probe: WholeProbe, frames: number) {
  const { source, collector, views } = probe;
  const overfull = source.usage().filter(({ size, capacity }) => !(size >= 0 && size <= capacity));
  const faults = [...overfull.map(({ name, size }) => `${name} holds ${size}`), ...badInstances(probe)];
  source.finish();
  if (source.meter.protocols.lastFault) throw source.meter.protocols.lastFault;
  const scrape = new Scrape(renderText(collector.snapshot()).toString());
  const names = scrape.samples.map(({ name, labels }) => name + JSON.stringify(labels));
  const counted = scrape.sum('rmon_link_frames_total');
  if (counted !== frames) faults.push(`${counted} of ${frames} frames were counted`);
  if (new Set(names).size < names.length) faults.push('a series appears twice');
  return [
    ...faults,
    ...scrape.samples.flatMap(({ name, value }, index) =>
      badNumbers(MAY_BE_NEGATIVE.test(name) ? Math.abs(value) : value, names[index]),
    ),
    ...TRANSIENT.filter((table) => scrape.sum('rmon_table_size', { table })).map(
      (table) => `${table} is not empty`,
    ),
    ...badNumbers(views.overview({ rows: 100 }), 'overview'),
    ...badInstances(probe),
  ];
}
