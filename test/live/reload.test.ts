import { rmSync, writeFileSync } from 'node:fs';
import { stringify } from 'yaml';
import { type Exporter, serve } from '../support/exporter';
import { pollUntil } from '../support/processes';

/** Rises at its first sample of the demo, and never clears. */
const anyFrame = (name: string, rising = 1) => ({
  name,
  variable: 'etherStatsPkts.1',
  interval: '1s',
  rising,
  falling: 0,
});
const FIRST = { alarms: [anyFrame('Kept'), anyFrame('Changed'), anyFrame('Removed')] };

const rewrite = (exporter: Exporter, config: string | object) =>
  writeFileSync(exporter.configFile!, typeof config === 'string' ? config : stringify(config));

async function post(exporter: Exporter) {
  const response = await fetch(`${exporter.url}/-/reload`, { method: 'POST' });
  return { status: response.status, body: await response.text() };
}

function scrapeWhere(exporter: Exporter, name: string, value: number, labels = {}) {
  return pollUntil(async () => {
    const scrape = await exporter.scrape();
    return scrape.sum(name, labels) === value && scrape;
  });
}

async function startWithRisenAlarms(flags: string[]) {
  const exporter = await serve(['--demo', ...flags], { config: FIRST });
  await scrapeWhere(exporter, 'rmon_alarm_active', 1, { alarm: 'Removed' });
  return exporter;
}

const WAYS = {
  SIGHUP: (exporter: Exporter) => exporter.process.child.kill('SIGHUP'),
  POST: post,
};

test.each(['SIGHUP', 'POST'] as const)('%s applies what changed, and keeps the rest', async (way) => {
  const exporter = await startWithRisenAlarms(way === 'POST' ? ['--web.enable-lifecycle'] : []);
  const before = await exporter.scrape();

  rewrite(exporter, {
    alarms: [anyFrame('Changed', 1e12), anyFrame('Kept')],
    rtm: { classes: [{ name: 'http', delay_threshold: '250ms' }] },
  });
  await WAYS[way](exporter);
  const after = await scrapeWhere(exporter, 'rmon_alarm_rising_threshold', 1e12, { alarm: 'Changed' });

  expect(after.sum('rmon_rtm_delay_threshold_seconds', { class: 'http' })).toBe(0.25);
  expect(after.sum('rmon_alarm_active', { alarm: 'Kept' })).toBe(1);
  expect(after.sum('rmon_alarm_active', { alarm: 'Changed' })).toBe(0);
  expect(after.sum('rmon_alarm_active', { alarm: 'Removed' })).toBeUndefined();
  // An alarm that had started afresh would have risen, and been logged, a second time.
  const value = after.sum('rmon_alarm_value', { alarm: 'Kept' })!;
  await pollUntil(async () => (await exporter.scrape()).sum('rmon_alarm_value', { alarm: 'Kept' })! > value);
  expect(exporter.process.stderr.match(/^.*\bKept\b/gm)).toHaveLength(1);

  const counters = before.samples.filter(
    ({ name, labels }) =>
      /^rmon_.*_(total|count|bucket)$/.test(name) && !labels.alarm && labels.class !== 'http',
  );
  expect(counters.filter(({ value }) => value > 0).length).toBeGreaterThan(100);
  expect(counters.filter(({ name, labels, value }) => !(after.sum(name, labels)! >= value))).toEqual([]);
  const loadedAt = 'rmon_config_last_reload_success_timestamp_seconds';
  await pollUntil(async () => (await exporter.scrape()).sum(loadedAt)! > before.sum(loadedAt)!);
  await exporter.stop();
});

test('a bad configuration is refused whole, shows in the metric, and a good one mends it', async () => {
  const exporter = await startWithRisenAlarms(['--web.enable-lifecycle']);
  const loadedAt = (await exporter.scrape()).sum('rmon_config_last_reload_success_timestamp_seconds');
  const alongside = { rtm: { delay_threshold: '250ms' } };
  const bad: [config: string | object | undefined, cause: RegExp][] = [
    ['alarms: [', /config\.yml:1/],
    [{ ...alongside, alarm: [] }, /alarm\b/],
    [
      { ...alongside, alarms: [{ ...anyFrame('New'), variable: 'etherStatsNothing.1' }] },
      /etherStatsNothing/,
    ],
    [{ ...alongside, snmp: { communities: [{ name_file: '/nowhere/secret' }] } }, /nowhere\/secret/],
    [undefined, /config\.yml/],
  ];
  for (const [config, cause] of bad) {
    if (config) rewrite(exporter, config);
    else rmSync(exporter.configFile!);
    expect(await post(exporter)).toEqual({ status: 500, body: expect.stringMatching(cause) });
    const scrape = await exporter.scrape();
    expect(scrape.sum('rmon_config_last_reload_successful')).toBe(0);
    expect(scrape.sum('rmon_config_last_reload_success_timestamp_seconds')).toBe(loadedAt);
    expect(scrape.sum('rmon_rtm_delay_threshold_seconds', { class: 'http' })).toBe(1);
    expect(scrape.sum('rmon_alarm_active', { alarm: 'Removed' })).toBe(1);
  }

  rewrite(exporter, FIRST);
  expect((await post(exporter)).status).toBe(200);
  expect((await exporter.scrape()).sum('rmon_config_last_reload_successful')).toBe(1);
  await exporter.stop();
});

test('without the lifecycle flag a POST is refused, and a SIGHUP with a bad file does not end the probe', async () => {
  const exporter = await serve(['--demo'], { config: FIRST });
  rewrite(exporter, 'alarms: 3');
  expect((await post(exporter)).status).toBe(403);
  expect((await exporter.scrape()).sum('rmon_config_last_reload_successful')).toBe(1);

  WAYS.SIGHUP(exporter);
  await scrapeWhere(exporter, 'rmon_config_last_reload_successful', 0);
  await exporter.process.waitForOutput(/reload failed.*config\.yml:1/);
  expect((await exporter.stop()).code).toBe(0);
});
