import { Part } from '../../src/records/account';
import { TcpEvent } from '../../src/records/events';
import { Outcome } from '../../src/records/outcome';
import { DecodedTransaction } from '../../src/records/transaction';
import { ms, Scenario, seconds } from '../../src/synthetic';
import { HttpFilters } from '../../src/tables/response-time/apm/http-filters';
import { hasTransactions, mayUseTcp } from '../../src/tables/response-time/statistics/known-applications';
import { Address } from '../../src/util/address';
import { gets, openProbe, probe, times } from './probe';

const ENCRYPTED = 'tls quic mysql postgresql mssql mongodb redis smtp ftp'.split(' ');

const labelsOf = (samples: { labels: Record<string, string> }[], label: string) =>
  samples.map(({ labels }) => labels[label]).sort();

test('a source stays within its share of series when everything shows at once', async () => {
  const { engine, source, snmp, scrape } = openProbe();
  for (
    let index = 1;
    (await snmp.set({
      [`apmHttpFilterURLPath.${index}`]: '/',
      [`apmHttpFilterRowStatus.${index}`]: 'createAndGo',
    })) === 'noError';
  )
    index++;
  await snmp.mustSet({ 'apmExceptionStatus.4100080.1.1': 'createAndGo', 'apmHttp4xxIsFailure.0': 'true' });
  const observer = source.listeners;
  for (const application of engine.applications.all.filter(hasTransactions)) {
    const ipProtocol = mayUseTcp(application) ? 6 : 17;
    for (let variant = 0; variant < 120; variant++) {
      const ends = { client: Address.v4(1), server: Address.v4(variant) };
      const session = { application, protocol: application, ipProtocol, ...ends };
      const facts = Object.assign(new DecodedTransaction(), {
        application,
        session,
        responded: true,
        span: 5,
        missedTimeout: -1,
        outcome: Outcome.Success + (variant % 9),
        statusCode: variant === 0 ? 404 : 200,
        lostPartsPerMillion: application.name === 'rtp' ? 5 : -1,
        operation: application.name.length < 6 ? `operation ${variant}` : '',
      });
      const isComplete = facts.outcome <= Outcome.ServerError;
      const record = Object.assign(facts, {
        result: engine.shared(HttpFilters).resultOf(facts),
        account: isComplete ? Array(Part.Count).fill(1) : undefined,
        rtm: isComplete && ipProtocol === 6 ? { network: 3, server: 3, roundTrip: 2 } : undefined,
      });
      observer.responded(record);
      observer.ended(record);
      if (ipProtocol === 6)
        observer.event('tcpEvent', { session, event: TcpEvent.Reset, amount: 1, fromClient: true });
      if (ENCRYPTED.includes(application.name))
        observer.event('handshake', { session, hostName: '', duration: 5 });
      observer.event('media', { session, packets: 1, lostPackets: 0, jitter: 5 });
    }
  }
  const all = await scrape();
  expect(all.select('rmon_apm_filter_transactions_total')).toHaveLength(16);
  expect(all.samples.length).toBeGreaterThan(6800);
  expect(all.samples.length).toBeLessThanOrEqual(7200);
  expect(all.sum('rmon_server_transactions_total')).toBe(all.sum('rmon_apm_transactions_total'));
  expect(all.sum('rmon_server_response_seconds_count')).toBe(all.sum('rmon_art_response_seconds_count'));
});

test('services past the quota share the histograms of other, and a scan takes no place', async () => {
  const s = new Scenario();
  for (const port of [23, 49, 110]) s.tcp({ port, handshake: false }).refused();
  for (const port of [873, 1521, 3260])
    s.after(ms(100)).tcp({ port }).send('question').after(ms(300)).reply('answer').close();
  s.tcp().request().respond();
  const scrape = await probe(s, { config: { delay_series: { services: 1 } } }).scrape();
  expect(labelsOf(scrape.select('rmon_art_response_seconds_count'), 'application')).toEqual([
    'http',
    'other',
    'rsync',
  ]);
  expect(scrape.sum('rmon_art_response_seconds_count', { application: 'other' })).toBe(2);
  expect(scrape.sum('rmon_rtm_total_delay_seconds_count', { class: 'other' })).toBe(2);
  expect(scrape.sum('rmon_slow_transactions_total', { application: 'other' })).toBe(2);
  expect(scrape.sum('rmon_apm_transactions_total', { application: 'oracle' })).toBe(1);
  expect(scrape.sum('rmon_apm_failed_transactions_total', { application: 'telnet' })).toBe(1);
});

test('operations past the limit count as other', async () => {
  const config = { delay_series: { operations: 6 } };
  const scrape = await probe(
    gets({ status: 200 }, { status: 301, takes: 21 }, { status: 404, takes: 22 }, { status: 500, takes: 23 }),
    { config },
  ).scrape();
  expect(labelsOf(scrape.select('rmon_apm_operations_total'), 'status')).toEqual(['2xx', '3xx', 'other']);
  expect(scrape.sum('rmon_apm_operations_total')).toBe(4);
});

test('a busy server that comes late gains a series, a pinned one keeps its own, and nothing is lost', async () => {
  const p = openProbe({ delay_series: { servers: { max: 2, pinned: ['10.9.0.0/16'] } } });
  p.feed(gets({ server: '10.1.0.1' }, { server: '10.1.0.2' }, { server: '10.9.0.1', at: ms(100) }));
  for (let round = 1; round <= 5; round++)
    p.feed(gets(...times(20, { server: '10.1.0.3', at: seconds(10 * round) })));
  const scrape = await p.scrape();
  expect(labelsOf(scrape.select('rmon_server_transactions_total'), 'server')).toEqual([
    '10.1.0.3',
    '10.9.0.1',
    'other',
  ]);
  expect(scrape.sum('rmon_server_transactions_total')).toBe(103);
});

test('clients and pairs have series only on request', async () => {
  const p = openProbe();
  p.feed(gets({}));
  expect((await p.scrape()).text).not.toMatch(/rmon_(client|pair)_/);
  p.reload({ delay_series: { clients: { max: 5 }, pairs: { max: 5 } } });
  p.feed(
    gets(
      { client: 'fd00::1', server: 'fd00::2', at: seconds(1) },
      { client: 'fd00::1', server: 'fd00::3', at: seconds(1) },
    ),
  );
  const scrape = await p.scrape();
  expect(scrape.sum('rmon_client_transactions_total', { application: 'http', client: 'fd00::1' })).toBe(2);
  expect(scrape.sum('rmon_pair_response_seconds_sum', { client: 'fd00::1', server: 'fd00::3' })).toBe(0.02);
});
