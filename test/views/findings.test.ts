import { DEMO_SERVERS, DEMO_SUBNETS, DEMO_TROUBLES, demoPackets, ms, Scenario } from '../../src/traffic';
import { overviewOf, requests, watch } from './watch';

async function findingsOf(...args: Parameters<typeof overviewOf>) {
  return (await overviewOf(...args)).findings.items;
}

test('a slow server is named, and its quick neighbour is not', async () => {
  const s = requests(new Scenario(), 10, ms(500), { server: '10.0.1.7' });
  requests(s, 10, ms(5), { server: '10.0.1.8' });
  expect(await findingsOf(s)).toEqual([
    {
      cause: 'server',
      applications: ['http'],
      addresses: ['10.0.1.7'],
      transactions: 10,
      title: 'http is slow because of the server 10.0.1.7',
      detail:
        '10 of 10 requests there (100%) waited over 200 ms. The server took 500 ms on average, a round trip 3 ms.',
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

test('a long download is not slow', async () => {
  const s = new Scenario();
  s.tcp()
    .request()
    .after(ms(5))
    .respond(200, { body: 100_000, gap: ms(50) })
    .close();
  expect((await overviewOf(s)).applications.items).toMatchObject([{ transactions: 1, slow: 0 }]);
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

test('the recent window follows the story of the demo within ten seconds', async () => {
  const probe = watch();
  const packets = [...demoPackets(0, DEMO_TROUBLES.slowLink.from + ms(20_000))];
  let played = 0;
  const slowAt = async (time: number) => {
    probe.feed(packets.filter((packet) => packet.time >= played && packet.time < time));
    played = time;
    return (await probe.read('recent')).findings.items.filter(({ cause }) => cause !== 'failures');
  };
  expect(await slowAt(DEMO_TROUBLES.slowDatabase.from)).toEqual([]);
  expect(await slowAt(DEMO_TROUBLES.slowDatabase.from + ms(10_000))).toContainEqual(
    expect.objectContaining({ cause: 'server', addresses: [DEMO_SERVERS.database] }),
  );
  expect(await slowAt(DEMO_TROUBLES.slowLink.from + ms(10_000))).toContainEqual(
    expect.objectContaining({ cause: 'network', addresses: [DEMO_SUBNETS.branch] }),
  );
  expect(await slowAt(DEMO_TROUBLES.slowLink.from + ms(20_000))).toMatchObject([{ cause: 'network' }]);
});
