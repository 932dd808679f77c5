import { createCollector } from '../../src/metrics/families';
import { renderText } from '../../src/metrics/formats/text';
import { feed, ms, Scenario, seconds } from '../../src/synthetic';
import { requests, watch } from '../overview/watch';
import { managerOf } from './probe';

const LATECOMER = '10.9.0.1';
const WALKED = [
  'apmTransactionAge',
  'apmNameMachineName',
  'classWorstServerAddress',
  'drSmonEntityPlacementAddress',
  'nlHostOutOctets',
];

/** Light servers and hosts fill the budgets. Then come a server with 55 transactions, and an IPv6 client. */
function traffic() {
  const s = new Scenario();
  for (let host = 1; host <= 6; host++) requests(s, 3, ms(1), { server: `10.8.0.${host}` });
  requests(s.at(seconds(1)), 55, ms(40), { server: LATECOMER });
  requests(s.at(seconds(2)), 3, ms(400), { client: 'fd00::1', server: 'fd00::2' });
  return [...s.packets()];
}

async function run(packetsBetweenReads: number) {
  const probe = watch({
    flows: { max_flows: 1024 },
    apm: { transaction_history: 4 },
    delay_series: { servers: { max: 4 }, clients: { max: 1 } },
    traffic: { budgets: { hosts: 4, conversations: 3 } },
  });
  const collector = createCollector(probe.engine);
  const snmp = managerOf(probe.engine);
  const read = async () => ({
    metrics: renderText(collector.snapshot()).toString(),
    walk: WALKED.map((name) => snmp.walk(name)),
    overview: await probe.read(),
  });
  const packets = traffic();
  for (let start = 0; start < packets.length; start += packetsBetweenReads) {
    if (start > 0) await read();
    feed(packets.slice(start, start + packetsBetweenReads), probe.source.meter);
  }
  probe.source.finish();
  return read();
}

test('a run that is scraped, walked and viewed ends exactly like one that nobody reads', async () => {
  const unread = await run(Infinity);
  expect(unread.metrics).toMatch(
    `rmon_server_transactions_total{source="test",application="http",server="${LATECOMER}"}`,
  );
  expect(unread.overview.servers.items).toContainEqual(
    expect.objectContaining({ server: LATECOMER, transactions: 55 }),
  );
  expect(await run(17)).toEqual(unread);
});
