import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { PROJECT_ROOT, serve } from '../support/exporter';
import { testWithPeers } from '../support/peers';
import { pollUntil } from '../support/processes';
import { startPrometheus } from '../support/prometheus';
import { dashboards, panelsOf, View } from './grafana';

const OF_LATENCY = /_seconds_(bucket|sum|count)\b/;

testWithPeers(
  ['prometheus'],
  'latency panels and rules work where only native histograms are kept',
  async () => {
    const { target } = await serve(['--demo'], { config: { histograms: { high_resolution: true } } });
    const prometheus = await startPrometheus({
      targets: [target],
      flags: ['--enable-feature=native-histograms'],
    });
    const { groups } = parse(readFileSync(join(PROJECT_ROOT, 'config/rules/recording.yml'), 'utf8'));
    const rules = groups[0].rules.filter(({ expr }) => OF_LATENCY.test(expr));

    async function blanks() {
      const now = Math.floor(Date.now() / 1000);
      const names: string[] = [];
      for (const { record, expr } of rules)
        if ((await prometheus.query(expr)).length === 0) names.push(record);
      for (const dashboard of dashboards) {
        const view = await View.open(prometheus, dashboard.uid, [now - 60, now]);
        if (view.options.class?.length === 0) names.push('the variable class');
        for (const { title, targets } of panelsOf(dashboard)) {
          for (const each of targets.filter(({ expr }) => OF_LATENCY.test(expr)))
            if ((await view.run({ ...each, instant: true })).length === 0) names.push(title);
        }
      }
      return names;
    }
    await pollUntil(async () => expect(await blanks()).toEqual([]) ?? true, 50_000);
    expect(await prometheus.query('rmon_art_response_seconds_bucket')).toEqual([]);
  },
);
