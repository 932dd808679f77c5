import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { CaptureStatus } from '../../src/capture/capture-source';
import { configSchema } from '../../src/config/schema';
import { Engine } from '../../src/engine/engine';
import { createCollector } from '../../src/metrics/families';
import { renderText } from '../../src/metrics/formats/text';
import {
  bytes,
  dnsOverTcp,
  dnsQuery,
  dnsResponse,
  type DnsResponseOptions,
  hex,
  ms,
  Scenario,
  seconds,
  type TcpConnection,
  tlsClientFinished,
  tlsClientHello,
  tlsData,
  tlsServerFlight,
  zeros,
} from '../../src/synthetic';
import { HostNames } from '../../src/tables/names/host-names';
import { readHostsFile } from '../../src/tables/names/hosts-file';
import { Address } from '../../src/util/address';
import { PROJECT_ROOT } from '../support/exporter';
import { measure, type MeasureOptions } from '../support/measure';
import { testWithPeers } from '../support/peers';
import { run, tempFile } from '../support/processes';
import { Scrape } from '../support/scrape';

const SERVER = '10.0.1.1';
const minutes = (count: number) => seconds(60 * count);
const nameIn = (engine: Engine, address = SERVER) =>
  engine.sources[0].table(HostNames).nameOf(Address.parse(address)!);
const nameAfter = (s: Scenario, options: MeasureOptions = {}) =>
  nameIn(measure(s, { tables: [HostNames], ...options }).engine);
const scrape = (engine: Engine) => new Scrape(renderText(createCollector(engine).snapshot()).toString());

function resolve(s: Scenario, name: string, options: DnsResponseOptions = {}) {
  s.udp({ server: '10.0.0.53' })
    .query(name, { type: options.type })
    .after(ms(1))
    .answer({ addresses: [SERVER], ...options });
  return s.after(ms(10));
}

function visit(s: Scenario, host: string, { line = 'GET /', status = 200, server = SERVER } = {}) {
  s.tcp({ server }).request(line, { host }).after(ms(1)).respond(status).acknowledged();
  return s.after(ms(10));
}

function overTls(connection: TcpConnection, name: string) {
  connection
    .send(tlsClientHello(name))
    .after(ms(1))
    .reply(tlsServerFlight())
    .after(ms(2))
    .send(tlsClientFinished());
  connection.send(tlsData(100)).after(ms(1)).reply(tlsData(900)).close();
}

function lease(s: Scenario, name: string) {
  const message = (op: number, ...options: Parameters<typeof bytes>) =>
    bytes([op, 1, 6, 0], zeros(12), [10, 0, 1, 1], zeros(216), hex('63825363'), ...options, [255]);
  s.udp({ port: 67, clientPort: 68 })
    .send(message(1, [53, 1, 3, 12, name.length], name))
    .after(ms(1))
    .reply(message(2, [53, 1, 5]));
  return s.after(ms(20));
}

describe('DNS', () => {
  test('each address of an answer gets the name that was asked, through CNAMEs', () => {
    const s = resolve(new Scenario(), 'Shop.example', {
      aliases: ['a.cdn.test', 'b.cdn.test'],
      addresses: [SERVER, '10.0.1.2'],
    });
    const { engine } = measure(resolve(s, 'v6.example', { type: 'AAAA', addresses: ['2001:db8::7'] }));
    const names = [SERVER, '10.0.1.2', '2001:db8::7', '10.0.0.53'].map((address) => nameIn(engine, address));
    expect(names).toEqual(['shop.example', 'shop.example', 'v6.example', undefined]);
  });

  test.each([
    { aliases: Array(6).fill(`${'x'.repeat(60)}.test`), cuts: [] },
    { aliases: Array(6).fill(`${'x'.repeat(60)}.test`), cuts: [2] },
    { aliases: [], cuts: [20] },
  ])('over TCP, cut at $cuts', ({ aliases, cuts }) => {
    const s = new Scenario();
    const answer = dnsOverTcp(dnsResponse('db.example', { aliases, addresses: [SERVER] }));
    s.tcp({ server: '10.0.0.53', port: 53 })
      .send(dnsOverTcp(dnsQuery('db.example')))
      .after(ms(1))
      .reply(answer, { cuts });
    expect(nameAfter(s)).toBe('db.example');
  });

  test('an answer to no query, to another question, or that is cut off names nothing', () => {
    const s = new Scenario();
    const answer = (name: string) => dnsResponse(name, { addresses: [SERVER] });
    s.udp().reply(answer('unasked.example'));
    s.udp().query('asked.example').after(ms(1)).reply(answer('other.example'));
    s.udp().query('cut.example').after(ms(1)).reply(answer('cut.example').subarray(0, -1));
    expect(nameAfter(s)).toBeUndefined();
  });

  test('repeats, and the many names of one address, are not reported each time', () => {
    const reported: string[] = [];
    class Listener {
      nameResolved = ({ name }) => reported.push(name);
    }
    const s = new Scenario();
    for (let count = 0; count < 100; count++) resolve(resolve(s, 'a.example'), `${count}.example`);
    measure(resolve(s.at(minutes(3)), 'a.example'), { tables: [Listener] });
    expect(reported.filter((name) => name === 'a.example')).toHaveLength(2);
    expect(reported.length).toBeLessThan(12);
  });

  test('a name stays while it is confirmed, yields once it has expired, and is forgotten a day later', () => {
    const s = new Scenario();
    for (let at = 0; at < 30; at += 5)
      resolve(resolve(s.at(minutes(at)), 'first.example', { ttl: 5 }), 'second.example');
    expect(nameAfter(s)).toBe('first.example');
    resolve(s.at(minutes(40)), 'second.example', { ttl: 3600 });
    resolve(s.at(minutes(90)), 'third.example');
    expect(nameAfter(s, { until: minutes(24 * 60) })).toBe('second.example');
    s.at(minutes(24 * 60)).arp();
    expect(nameAfter(s, { until: minutes(27 * 60) })).toBeUndefined();
  });
});

describe('requests', () => {
  test('the first Host stays, and a TLS server name counts like one', () => {
    expect(nameAfter(visit(visit(new Scenario(), 'A.example:80'), 'b.example'))).toBe('a.example');
    const s = new Scenario();
    overTls(s.tcp({ port: 443 }), 'secure.example');
    expect(nameAfter(s)).toBe('secure.example');
  });

  test.each(['10.0.1.1', '10.0.1.1:8080', '[2001:db8::1]', '[::1]:80', '2001:db8::1'])(
    '%s is no name',
    (host) => {
      const s = visit(new Scenario(), host);
      overTls(s.tcp({ port: 443 }), host);
      expect(nameAfter(s)).toBeUndefined();
    },
  );

  test('a Host that is an address is still there for rules to match', () => {
    expect(measure(visit(new Scenario(), '10.0.1.1:80')).transactions[0].hostName).toBe('10.0.1.1');
  });

  test('a name that the server turns away, or that has control characters, is not taken', () => {
    expect(
      nameAfter(visit(visit(new Scenario(), 'scan.example', { status: 404 }), 'a\x1b[2Jb')),
    ).toBeUndefined();
  });

  test('a forward proxy is not named after the sites behind it, but keeps its name from DNS', () => {
    expect(
      nameAfter(visit(new Scenario(), 'far.example', { line: 'GET http://far.example/' })),
    ).toBeUndefined();
    const s = new Scenario();
    const tunnel = s.tcp({ port: 3128 }).request('CONNECT far.example:443', { host: 'far.example:443' });
    overTls(tunnel.after(ms(1)).reply('HTTP/1.1 200 OK\r\n\r\n').after(ms(2)), 'far.example');
    expect(nameAfter(s)).toBeUndefined();
    resolve(s.at(seconds(1)), 'proxy.example');
    expect(nameAfter(visit(s, 'far.example', { line: 'GET http://far.example/' }))).toBe('proxy.example');
  });
});

test('DNS displaces a Host, DHCP displaces DNS, and a new lease displaces the old', () => {
  const s = visit(resolve(visit(new Scenario(), 'asked.example'), 'dns.example'), 'asked.example');
  expect(nameAfter(s)).toBe('dns.example');
  expect(nameAfter(resolve(lease(s, 'printer'), 'other.example'))).toBe('printer');
  expect(nameAfter(lease(s, 'laptop'))).toBe('laptop');
});

test('the configuration wins, and a reload changes it', () => {
  const { engine } = measure(lease(new Scenario(), 'printer'), {
    config: { hosts: { [SERVER]: 'mine', '2001:DB8:0::1': 'six' } },
  });
  expect([nameIn(engine), nameIn(engine, '2001:db8::1')]).toEqual(['mine', 'six']);
  engine.configure(configSchema.parse({}));
  expect(nameIn(engine)).toBe('printer');
});

test.each([
  [{ db: SERVER }, 'expected an IP address as the key'],
  [{ '::1': 'a', '0::1': 'b' }, '::1 is already called a'],
  [{ '::1': 'a\nb' }, 'no control characters'],
])('hosts: %j is refused', (hosts, message) => {
  expect(configSchema.safeParse({ hosts }).error?.issues[0].message).toContain(message);
});

test('a hosts file gives the first name of each address', () => {
  const text =
    '# note\n10.0.0.1\tone alias # two\r\n10.0.0.1 later\n0.0.0.0 ads\n0::1 six\nnonsense here\n10.0.0.2\n';
  expect(Object.fromEntries(readHostsFile(tempFile('hosts', text)))).toEqual({
    '10.0.0.1': 'one',
    '::1': 'six',
  });
  expect(readHostsFile(join(PROJECT_ROOT, 'absent')).size).toBe(0);
});

test("only an interface uses this machine's hosts file", () => {
  const named = (kind: 'file' | 'interface') =>
    nameIn(
      new Engine(configSchema.parse({}), [{ name: 'lo', kind, status: new CaptureStatus() }], {
        tables: [HostNames],
      }),
      '127.0.0.1',
    );
  expect([named('interface'), named('file')]).toEqual([expect.any(String), undefined]);
});

test('the table is bounded', () => {
  const s = new Scenario();
  for (let host = 1; host <= 10; host++) resolve(s, `${host}.example`, { addresses: [`10.9.0.${host}`] });
  const { source } = measure(s, { config: { names: { max_learnt: 4 } } });
  expect(source.usage().find(({ name }) => name === 'host_names')).toMatchObject({ size: 4, evictions: 6 });
});

test('rmon_host_info lists the named addresses that have series, with their names as text', () => {
  const s = resolve(new Scenario(), 'unused.example', { addresses: ['10.9.9.9'] });
  visit(visit(s, 'shop.example'), 'shop.example', { server: '10.0.1.2' });
  visit(s, '<b>"\\</b>', { server: '10.0.1.3' });
  const info = scrape(measure(s).engine).select('rmon_host_info');
  expect(info.map(({ labels, value }) => `${labels.host} ${labels.name} ${value}`).sort()).toEqual([
    '10.0.1.1 shop.example 1',
    '10.0.1.2 shop.example 1',
    '10.0.1.3 <b>"\\</b> 1',
  ]);
});

testWithPeers(['promtool'], 'the queries in the manual join names to series', async () => {
  const manual = readFileSync(join(PROJECT_ROOT, 'docs/names.md'), 'utf8');
  const [byHost, byServer, byPod] = [...manual.matchAll(/```promql\n(.*?)```/gs)].map(([, query]) => query);
  const s = visit(visit(new Scenario(), 'shop.example'), '10.0.1.2', { server: '10.0.1.2' });
  const exported = scrape(measure(s).engine).text.split('\n');
  const series = (pattern: RegExp, values: string) =>
    exported.filter((line) => pattern.test(line)).map((line) => ({ series: line.split(' ')[0], values }));
  const pod = (name: string, onHost: boolean) => ({
    series: `kube_pod_info{namespace="shop",pod="${name}",pod_ip="${SERVER}",host_network="${onHost}"}`,
    values: '1x10',
  });
  const expecting = (expr: string, ...labels: string[]) => ({
    expr,
    eval_time: '10m',
    exp_samples: labels.map((each) => ({ labels: `{source="test.pcap",${each}}`, value: 1 })),
  });
  const named = `application="http",server="${SERVER}"`;
  const tests = [
    {
      interval: '1m',
      input_series: [
        ...series(/^rmon_(host_sent_bytes|server_transactions)_total.*"10\.0\.1\./, '0+60x10'),
        ...series(/^rmon_host_info/, '1x10'),
        pod('web-1', false),
        pod('agent', true),
      ],
      promql_expr_test: [
        expecting(byHost, `host="${SERVER}",name="shop.example"`, 'host="10.0.1.2"'),
        expecting(byServer, `${named},name="shop.example"`),
        expecting(byPod, `${named},namespace="shop",pod="web-1"`),
      ],
    },
  ];
  const { stdout, stderr } = await run('promtool', [
    'test',
    'rules',
    tempFile('test.yml', stringify({ tests })),
  ]);
  expect(stdout + stderr).toContain('SUCCESS');
});
