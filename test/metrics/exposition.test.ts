import { familyGroup } from '../../src/metrics/family';
import { renderOpenMetrics, renderText } from '../../src/metrics/formats/text';
import { otelNamesOf } from '../../src/metrics/otel-names';
import { sampleProbe } from './sample-probe';

test('text has cumulative buckets in seconds, and the MIB objects in HELP', async () => {
  const { source, collector } = sampleProbe({ exemplars: true });
  [100, 5000, 2_000_000].forEach((value) => source.latency.observe(value));
  source.latency.noteExemplar(5000, 'ab', 1e6);
  const text = String(renderText(collector.snapshot(new Set(['link', 'art']))));
  expect(text.split('\n')).toEqual([
    '# HELP rmon_link_frames_total Frames, "good" or\\nnot \\\\ at all. MIB: etherStatsPkts.',
    '# TYPE rmon_link_frames_total counter',
    'rmon_link_frames_total{source="eth0",direction="in"} 7',
    '# HELP rmon_link_speed_bytes_per_second Speed.',
    '# TYPE rmon_link_speed_bytes_per_second gauge',
    'rmon_link_speed_bytes_per_second{source="eth0"} 125',
    '# HELP rmon_art_response_seconds Response time.',
    '# TYPE rmon_art_response_seconds histogram',
    'rmon_art_response_seconds_bucket{source="eth0",application="http",le="0.0001"} 1',
    'rmon_art_response_seconds_bucket{source="eth0",application="http",le="0.01"} 2',
    'rmon_art_response_seconds_bucket{source="eth0",application="http",le="1"} 2',
    'rmon_art_response_seconds_bucket{source="eth0",application="http",le="+Inf"} 3',
    'rmon_art_response_seconds_sum{source="eth0",application="http"} 2.0051',
    'rmon_art_response_seconds_count{source="eth0",application="http"} 3',
    '',
  ]);
});

test('OpenMetrics names a counter without _total, escapes quotes in HELP and ends in EOF', async () => {
  const text = String(renderOpenMetrics(sampleProbe().collector.snapshot()));
  expect(text).toContain('# HELP rmon_link_frames Frames, \\"good\\" or');
  expect(text).toContain('# TYPE rmon_link_frames counter\nrmon_link_frames_total{');
  expect(text).toMatch(/\n# EOF\n$/);
});

test('a faulty declaration is refused', () => {
  const { collector } = sampleProbe();
  const { counter, gauge } = familyGroup<void>('test');
  const family = gauge({ name: 'rmon_odd', help: '', labels: ['a'], collect: (_, emit) => emit(1) });
  expect(() => counter({ name: 'rmon_odd', help: '', collect() {} })).toThrow('end in _total');
  expect(() => collector.register([family, family], undefined)).toThrow('registered twice');
  expect(() => collector.snapshot()).toThrow('has 1 labels, but got 0');
});

test.each([
  ['rmon_art_response_seconds', 'rmon.art.response', 's'],
  ['rmon_host_sent_bytes_total', 'rmon.host.sent_bytes', 'By'],
  ['rmon_art_retries_total', 'rmon.art.retries', '{retry}'],
  ['rmon_link_speed_bytes_per_second', 'rmon.link.speed', 'By/s'],
  ['rmon_alarm_status', 'rmon.alarm.status', ''],
])('%s is %s in "%s" to OpenTelemetry', (prometheusName, name, unit) => {
  const family = { name: prometheusName, type: 'gauge' as const, help: '', mib: [], group: '' };
  expect(otelNamesOf({ ...family, labels: ['source', 'server'] })).toEqual({
    name,
    unit,
    attributes: ['rmon.source', 'server.address'],
  });
});
