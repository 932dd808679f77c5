import { ms, Scenario } from '../../src/synthetic';
import { overviewOf, requests, viaBackEnd } from './watch';

async function findingsOf(...args: Parameters<typeof overviewOf>) {
  return (await overviewOf(...args)).findings.items;
}

test('a slow server is named, and its quick neighbour is not', async () => {
  const s = requests(new Scenario(), 10, ms(500), { server: '10.0.1.7' });
  requests(s, 10, ms(5), { server: '10.0.1.8' });
  const evidence = 'The server took 500 ms to begin each answer, and a round trip takes 3 ms.';
  expect(await findingsOf(s)).toEqual([
    {
      cause: 'server',
      reason: 'processing',
      applications: ['http'],
      addresses: ['10.0.1.7'],
      waiting_addresses: [],
      transactions: 10,
      title: 'http is slow because of the server 10.0.1.7 (example.com)',
      detail: `10 of 10 requests there (100%) took over 200 ms. ${evidence}`,
      evidence,
      incident: null,
      start_timestamp_seconds: null,
      end_timestamp_seconds: null,
      account: {
        // Ten round trips of 3 ms, and the handshake's.
        network_path_seconds: 0.0033,
        network_queue_seconds: 0,
        network_loss_seconds: 0,
        server_processing_seconds: 0.5,
        server_stall_seconds: 0,
        server_dependency_seconds: 0,
        client_stall_seconds: 0,
        requested_seconds: 0,
        unknown_seconds: 0,
      },
    },
  ]);
});

test('a slow path is blamed once for all that it holds up, under the name of its subnet', async () => {
  const s = requests(new Scenario(), 5, ms(5), { client: '10.9.0.1', clientRtt: ms(300) });
  requests(s, 5, ms(5), { client: '10.9.0.2', clientRtt: ms(300) });
  s.icmp({ server: '10.9.0.3' }).echo().after(ms(300)).echoReply();
  expect(await findingsOf(s, { subnets: { branch: '10.9.0.0/16' } })).toMatchObject([
    {
      cause: 'network',
      applications: ['http', 'icmp'],
      title: 'The network to 10.9.0.0/24 (branch) is slow',
    },
  ]);
});

test('servers that share a name keep their addresses', async () => {
  const s = new Scenario();
  for (const server of ['10.0.1.7', '10.0.1.8']) requests(s, 5, ms(500), { server });
  const titleWith = async (hosts: Record<string, string>) => (await findingsOf(s, { hosts }))[0].title;
  expect(await titleWith({})).toMatch(/ 10.0.1.7 and 10.0.1.8 \(example.com\)$/);
  expect(await titleWith({ '10.0.1.8': 'web-2' })).toMatch(
    / 10.0.1.7 \(example.com\) and 10.0.1.8 \(web-2\)$/,
  );
});

test('a distant server is not taken for a slow one', async () => {
  const s = requests(new Scenario(), 5, ms(5), { server: '2001:db8:7::1', serverRtt: ms(300) });
  expect(await findingsOf(s)).toMatchObject([{ cause: 'network', addresses: ['2001:db8:7::1'] }]);
});

test('slowness over UDP blames neither side', async () => {
  const s = new Scenario();
  s.udp().query().after(ms(900)).answer();
  expect(await findingsOf(s)).toMatchObject([{ cause: 'unknown', applications: ['dns'] }]);
});

test('one bad server shows among hundreds of good requests, but a stray slow request does not', async () => {
  const s = requests(new Scenario(), 400, ms(1));
  requests(s, 4, ms(500));
  expect(await findingsOf(s)).toEqual([]);
  requests(s, 10, ms(1), { server: '10.0.1.9' }, 503);
  expect(await findingsOf(s)).toMatchObject([
    { cause: 'failures', addresses: ['10.0.1.9'], transactions: 10 },
  ]);
});

test('those who wait for a slow server are told of with it, though they are a small share', async () => {
  const [front, back] = [{ server: '10.0.1.2' }, { server: '10.0.1.3' }];
  const s = requests(new Scenario(), 200, ms(1), front);
  for (let left = 5; left > 0; left--) viaBackEnd(s.after(ms(3000)), ms(500), front, back);
  expect(await findingsOf(s)).toEqual([]);
  for (let left = 5; left > 0; left--) requests(s.after(ms(3000)), 1, ms(500), back);
  expect(await findingsOf(s)).toMatchObject([
    { cause: 'server', addresses: [back.server], transactions: 10 },
    { cause: 'dependency', addresses: [back.server], waiting_addresses: [front.server], transactions: 5 },
  ]);
});

test.each([
  ['11.7 Mbit/s is not slow', ms(1), 0],
  ['1.17 Mbit/s is slow', ms(10), 1],
])('a long download at %s', async (_, gap, slow) => {
  const s = new Scenario();
  s.tcp().request().after(ms(5)).respond(200, { body: 1_000_000, gap }).acknowledged().close();
  expect((await overviewOf(s)).applications.items).toMatchObject([{ transactions: 1, slow }]);
});

test("a source's account is the mean over the transactions of all applications", async () => {
  const s = requests(new Scenario(), 3, ms(100));
  requests(s, 1, ms(500), { port: 81 });
  const { account, applications } = await overviewOf(s, { applications: [{ name: 'shop', ports: [81] }] });
  expect(applications.total).toBe(2);
  expect(account).toMatchObject({ server_processing_seconds: 0.2, network_path_seconds: 0.0045 });
});

test('the configuration says what is slow, and whether 4xx fails', async () => {
  const s = requests(new Scenario(), 3, ms(30));
  requests(s, 2, ms(1), {}, 404);
  expect(await findingsOf(s)).toEqual([]);
  const strict = await overviewOf(s, {
    overview: { slow_after: '20ms' },
    apm: { http_4xx_is_failure: true },
  });
  expect(strict.applications.items).toMatchObject([{ slow: 3, failed: 2 }]);
  expect(strict.transactions.items.filter(({ outcome }) => outcome === 'client_error')).toHaveLength(2);
});
