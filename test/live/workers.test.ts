import { writeFileSync } from 'node:fs';
import { stringify } from 'yaml';
import { ms, Scenario, toPcap } from '../../src/synthetic';
import { type Exporter, runExporter, serve } from '../support/exporter';
import { createLink, type LinkEnd } from '../support/namespace';
import { describeWithPeers } from '../support/peers';
import { pollUntil, tempFile } from '../support/processes';
import type { Scrape } from '../support/scrape';
import { v2c, WITH_NAMES } from '../support/snmp';
import { dyingWorker } from '../support/workers';
import { replay } from './link-traffic';

const CONVERSATIONS = 60;
/** The families that count things. Times differ between a file and its replay, and a file has no link to lose. */
const COUNTS =
  /^rmon_(link|ip|host|conversation|subnet|protocol|flows|channel|art|apm|server|tcp)_.*(total|count)$/;
const LEFT_OUT = /seconds_total|slow|throughput|outages|duplex/;
const COLUMNS =
  'etherStatsPkts etherStatsOctets hostOutPkts protocolDistStatsPkts nlHostInOctets alHostOutPkts nlMatrixSDPkts channelMatches classTransactionsTotal';
const CONFIG = {
  applications: [{ name: 'shop', addresses: ['10.99.0.0/16'], ports: [8080] }],
  rmon: { channels: [{ index: 1, filters: [{ offset: 23, data: '11' }] }] },
  snmp: { listen: '127.0.0.1:0', communities: [{ name: 'public' }] },
};

function traffic(client: LinkEnd, server: LinkEnd, firstPort = 20_000) {
  const s = new Scenario();
  for (let count = 0; count < CONVERSATIONS; count++) {
    const ends = { client: client.address, server: server.address, clientPort: firstPort + count };
    const connection = s.after(ms(1)).tcp({ ...ends, port: count % 2 ? 80 : 8080 });
    connection
      .request()
      .after(ms(5))
      .respond(count % 5 ? 200 : 500, { body: 4000 })
      .acknowledged()
      .close();
    s.udp(ends).query().after(ms(2)).answer();
  }
  return s.packets();
}

function countsOf({ samples }: Scrape) {
  const counted = samples.filter(({ name }) => COUNTS.test(name) && !LEFT_OUT.test(name));
  return counted
    .map(({ name, labels, value }) => `${name} ${JSON.stringify({ ...labels, source: '' })} ${value}`)
    .sort();
}

async function walk({ process }: Exporter, { namespace }: LinkEnd) {
  const [, address] = await process.waitForOutput(/SNMP agent on udp ([\w.:]+:\d+)\D/);
  const options = [...v2c('public'), ...WITH_NAMES, '-OQsbU', '-IR', address];
  const walks = COLUMNS.split(' ').map((column) => namespace.output('snmpbulkwalk', [...options, column]));
  return (await Promise.all(walks)).join('');
}

const responsesOf = async (exporter: Exporter) =>
  (await exporter.scrape()).sum('rmon_art_response_seconds_count');

describeWithPeers(['root', 'libpcap', 'tcpreplay', 'curl', 'snmpbulkwalk'], 'worker threads', () => {
  test('one, two and none give the same counts in /metrics and SNMP', async () => {
    const { client, server } = await createLink();
    const options = { namespace: server.namespace, config: CONFIG };
    const packets = traffic(client, server);
    const [inline, ...live] = await Promise.all([
      serve(['-r', tempFile('a.pcap', toPcap(packets))], options),
      ...['1', '2'].map((workers) => serve(['-i', server.device, '--capture.workers', workers], options)),
    ]);
    await replay(client, packets, []);
    const [counts, walked] = [countsOf(await inline.scrape()), await walk(inline, server)];
    expect(walked).toContain(`etherStatsPkts.1 = ${packets.length}\n`);
    expect(walked).toContain(`channelMatches.1 = ${2 * CONVERSATIONS}\n`);
    for (const exporter of live) {
      await pollUntil(async () => (expect(countsOf(await exporter.scrape())).toEqual(counts), true));
      expect(await walk(exporter, server)).toBe(walked);
      expect(await exporter.stop()).toMatchObject({ code: 0 });
    }
  });

  test.each([
    ['throw', '1', 'a bug'],
    ['exit at once', '2', 'it exited'],
  ] as const)(
    'one that dies (%s, of %s) is counted and replaced, and no counter falls',
    async (how, workers, reason) => {
      const { client, server } = await createLink();
      const { env, kill } = dyingWorker();
      const exporter = await serve(['-i', server.device, '--capture.workers', workers], {
        namespace: server.namespace,
        env,
      });
      await replay(client, traffic(client, server), []);
      await pollUntil(async () => (await exporter.scrape()).sum('rmon_flows_total') === 2 * CONVERSATIONS);

      kill(how);
      await exporter.process.waitForOutput(new RegExp(`a worker thread failed.*${reason}`));
      await pollUntil(async () => (await exporter.scrape()).sum('rmon_capture_worker_restarts_total') === 1);
      expect((await exporter.scrape()).sum('rmon_flows_total')).toBe(2 * CONVERSATIONS);

      // The dead worker's socket would take a share of these.
      await replay(client, traffic(client, server, 30_000), []);
      await pollUntil(async () => (await responsesOf(exporter)) === 4 * CONVERSATIONS);
      expect(await server.namespace.output('cat', ['/proc/net/packet'])).toMatch(
        new RegExp(`^(.*\\n){${1 + Number(workers)}}$`),
      );
      expect(await exporter.stop()).toMatchObject({ code: 0 });
    },
  );

  test('a reload reaches every worker', async () => {
    const { client, server } = await createLink();
    const capture = { workers: 2 };
    const exporter = await serve(['-i', server.device], { namespace: server.namespace, config: { capture } });
    const { applications } = CONFIG;
    writeFileSync(exporter.configFile!, stringify({ applications, capture: { ...capture, filter: 'tcp' } }));
    exporter.process.child.kill('SIGHUP');
    await exporter.process.waitForOutput(/configuration reloaded/);
    // The old sockets leave the group once they have been read to the end.
    await pollUntil(
      async () => (await server.namespace.output('cat', ['/proc/net/packet'])).split('\n').length === 4,
    );
    await replay(client, traffic(client, server), []);
    await pollUntil(async () => (await responsesOf(exporter)) === CONVERSATIONS);
    const scrape = await exporter.scrape();
    expect(scrape.sum('rmon_art_response_seconds_count', { application: 'shop' })).toBe(CONVERSATIONS / 2);
  });

  test.each([
    [['--capture.workers', '0'], '--capture.workers'],
    [
      ['--capture.workers', '2', '--capture.backend', 'cap'],
      'more than one worker, needs the libpcap backend',
    ],
  ])('%j is refused', async (flags, message) => {
    const { server } = await createLink();
    const { code, stderr } = await runExporter(['-i', server.device, ...flags], {
      namespace: server.namespace,
    });
    expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringContaining(message) });
  });
});
