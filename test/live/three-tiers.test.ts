import { join } from 'node:path';
import { type Exporter, serve } from '../support/exporter';
import { Namespace } from '../support/namespace';
import { testWithPeers } from '../support/peers';
import { pollUntil } from '../support/processes';

const [SLOW_DATABASE, SLOW_APP] = [12, 6];
const config = {
  applications: ['web', 'app', 'database'].map((name, tier) => ({
    name,
    protocol: 'http',
    addresses: [`127.0.0.${tier + 2}`],
  })),
  capture: { filter: 'tcp port 80' },
};

async function causesOf(exporter: Exporter) {
  const requests = 3 * SLOW_DATABASE + 2 * SLOW_APP;
  await pollUntil(async () => (await exporter.scrape()).sum('rmon_apm_transactions_total') === requests);
  const slow = (await exporter.scrape()).select('rmon_slow_transactions_total');
  return Object.fromEntries(
    slow.flatMap(({ labels, value }) =>
      value > 0 ? [[`${labels.application} ${labels.cause}`, value]] : [],
    ),
  );
}

testWithPeers(
  ['root', 'libpcap', 'curl'],
  'three tiers have the same causes with 1, 2 and 4 workers',
  async () => {
    const namespace = await Namespace.create();
    const exporters = await Promise.all(
      ['1', '2', '4'].map((workers) =>
        serve(['-i', 'lo', '--capture.workers', workers], { namespace, config }),
      ),
    );
    const paths = [...Array(SLOW_DATABASE).fill('/database'), ...Array(SLOW_APP).fill('/app')];
    await namespace.output(process.execPath, [join(__dirname, 'three-tiers.js'), ...paths]);
    const expected = {
      'web dependency': SLOW_DATABASE + SLOW_APP,
      'app dependency': SLOW_DATABASE,
      'app server': SLOW_APP,
      'database server': SLOW_DATABASE,
    };
    expect(await Promise.all(exporters.map(causesOf))).toEqual([expected, expected, expected]);
  },
);
