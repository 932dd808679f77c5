import { join } from 'node:path';
import { allFamilies } from '../../src/cli/catalogue';
import { otelNamesOf } from '../../src/metrics/otel-names';
import { Scenario, toPcapng } from '../../src/synthetic';
import { PROJECT_ROOT, serve } from '../support/exporter';
import { describeWithPeers } from '../support/peers';
import { run, tempFile } from '../support/processes';
import { Receiver } from './receiver';
import type { Point } from './wire';

// Debian's Prometheus has no OTLP receiver, so this translates as OpenTelemetry's specification says.
const UNIT_WORDS = { s: 'seconds', By: 'bytes', 'By/s': 'bytes_per_second' };
const underscored = (name: string) => name.replaceAll('.', '_');

function prometheusName({ name, unit }: Pick<Point, 'name' | 'unit'>, type: string) {
  const word = unit === '1' && type === 'gauge' ? 'ratio' : UNIT_WORDS[unit];
  const hasWord = !word || underscored(name).split('_').includes(word);
  return underscored(name) + (hasWord ? '' : `_${word}`) + (type === 'counter' ? '_total' : '');
}

function seriesOf(point: Point) {
  const { resource, attributes, kind, isMonotonic } = point;
  const labels = { job: resource['service.name'], instance: resource['service.instance.id'], ...attributes };
  const pairs = Object.entries(labels).map(([key, value]) => `${underscored(key)}=${JSON.stringify(value)}`);
  return `${prometheusName(point, kind === 'histogram' ? kind : isMonotonic ? 'counter' : 'gauge')}{${pairs}}`;
}

test('every family gets its own name back', () => {
  const names = allFamilies.map((family) => prometheusName(otelNamesOf(family), family.type));
  expect(names).toEqual(allFamilies.map(({ name }) => name));
});

describeWithPeers(['promtool'], 'the shipped rules, on pushed data', () => {
  const scenario = new Scenario();
  for (let frame = 0; frame < 1000; frame++) scenario.arp();
  const capture = tempFile('link.pcapng', toPcapng(scenario));

  async function push(attribute_names: string) {
    const receiver = await new Receiver('http/protobuf').start();
    // With preamble and gap, 1000 frames of 64 octets a second are 672 kbit/s: 97% of this.
    const links = [{ source: 'link.pcapng', speed: '693kbit/s' }];
    const otlp = { endpoint: receiver.endpoint, attribute_names };
    const exporter = await serve(['-r', capture], { config: { links, otlp } });
    const scrape = await exporter.scrape();
    await exporter.stop();
    const points = new Map(receiver.points().map((point) => [seriesOf(point), point]));
    return { scrape, points };
  }

  /** Evaluates the rules as though the capture came once a second. */
  function testRules(points: Map<string, Point>, firing: string[]) {
    const input_series = [...points].map(([series, { isMonotonic, value }]) => ({
      series,
      values: isMonotonic ? `0+${60 * value}x25` : `${value}x25`,
    }));
    const expr =
      'count by (alertname, source, direction) (ALERTS{alertname=~"RmonHigh.+|RmonBroad.+", alertstate="firing"})';
    const exp_samples = firing.map((labels) => ({ labels, value: 1 }));
    const file = {
      rule_files: ['recording', 'alerts'].map((name) => join(PROJECT_ROOT, `config/rules/${name}.yml`)),
      tests: [{ interval: '1m', input_series, promql_expr_test: [{ expr, eval_time: '25m', exp_samples }] }],
    };
    return run('promtool', ['test', 'rules', tempFile('test.yml', JSON.stringify(file))]);
  }

  test('with attribute_names: prometheus, the series are those of a scrape, and a full link alerts', async () => {
    const { scrape, points } = await push('prometheus');
    const pushed = [...points.keys()].map((series) => series.replace(/job=.+?instance=".+?",?/, ''));
    const scraped = scrape.samples
      .filter(({ name }) => /^(rmon|process)_/.test(name) && !/_(bucket|sum)$/.test(name))
      .map(({ name, labels }) => {
        const pairs = Object.entries(labels).flatMap(([key, value]) => (value ? `${key}="${value}"` : []));
        return `${name.replace(/_count$/, '')}{${pairs}}`;
      });
    expect(pushed.toSorted()).toEqual(scraped.toSorted());
    expect(
      await testRules(points, [
        '{alertname="RmonHighUtilisation", source="link.pcapng", direction="in"}',
        '{alertname="RmonBroadcastStorm", source="link.pcapng"}',
      ]),
    ).toMatchObject({ code: 0, stderr: '' });
  });
});
