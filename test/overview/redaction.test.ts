import fc from 'fast-check';
import type { Overview } from '../../src/overview/model';
import { Redactor } from '../../src/overview/redactor';
import { demoPackets, Scenario, seconds, toPcap } from '../../src/synthetic';
import { Subnet } from '../../src/util/subnet';
import { analyze, serve } from '../support/exporter';
import { tempFile } from '../support/processes';
import { overviewOf } from './watch';

const capture = tempFile('acme.pcap', toPcap(demoPackets(seconds(60), seconds(85))));
const config = {
  subnets: { 'acme-warehouse': '10.40.0.0/24' },
  alarms: [
    {
      name: 'Busy',
      description: 'At acme',
      variable: 'etherStatsPkts.1',
      interval: '1s',
      rising: 9,
      falling: 1,
    },
  ],
};
/** The demo's hosts, names and paths. A replaced address falls in one of its subnets once in a million times. */
const PRIVATE =
  /acme|example\.|\b10\.[1-4]0\.0\.\d|203\.0\.113|2001:db8:|\/api\/orders|picking-list|sales\.csv/;

test('an address keeps its subnet, and can be told back', () => {
  const redactor = new Redactor();
  const property = fc.property(fc.oneof(fc.ipV4(), fc.ipV6()), fc.nat(32), (text, length) => {
    const [host, subnet] = [Subnet.parse(text)!, Subnet.parse(`${text}/${length}`)!];
    const [shownHost, shownSubnet] = [host.network, subnet].map((each) =>
      Subnet.parse(redactor.text(each.toString()))!,
    );
    expect(shownSubnet.contains(shownHost.network)).toBe(true);
    expect(redactor.original(shownHost)).toEqual(host);
  });
  fc.assert(property, { seed: 4 });
});

test('a sentence loses its addresses and nothing else', () => {
  const redactor = new Redactor();
  const sentence = (...hosts: string[]) =>
    `At 12:30:05, ${hosts[0]}: 1.5 ms to ${hosts[1]}, ${hosts[2]} and ${hosts[3]}.`;
  const hosts = ['10.0.0.1', '2001:db8::/64', '2001:db8:1:2:3:4:5:6', '10.0.0.2'];
  const shown = hosts.map((host) => redactor.text(host));
  expect(new Set([...hosts, ...shown]).size).toBe(8);
  expect(redactor.text(sentence(...hosts))).toBe(sentence(...shown));
});

test.each(['table', 'json', 'html'])('--redact leaves nothing private in the %s report', async (format) => {
  const { stdout } = await analyze([capture, '--format', format, '--redact'], { config });
  expect(stdout).toContain('postgresql is slow because of the server');
  expect(PRIVATE.exec(stdout)).toBeNull();
});

test('the metrics cannot be redacted, and say so', async () => {
  expect(await analyze([capture, '--format', 'prometheus', '--redact'])).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringContaining('cannot be redacted'),
  });
});

test('every route is redacted alike, and takes the addresses that it shows', async () => {
  const exporter = await serve(['-r', capture], { config: { ...config, overview: { redact: true } } });
  const get = async (route: string) => (await exporter.get(`/api/v1/${route}`)).body;
  for (const route of [
    ...Object.keys(JSON.parse(await get('')).routes),
    'history?incident=1',
    'hosts?source=x',
  ])
    expect([route, PRIVATE.exec(await get(route))]).toEqual([route, null]);
  const [{ name, findings }] = (JSON.parse(await get('overview')) as Overview).sources;
  const { addresses, waiting_addresses: waiting } = findings.items.find(
    ({ cause }) => cause === 'dependency',
  )!;
  expect(JSON.parse(await get(`dependencies?source=${name}&client=${waiting[0]}`)).items[0]).toMatchObject({
    client: waiting[0],
    server: addresses[0],
    application: 'postgresql',
  });
});

test('the client behind a proxy is shown, and redacted like any other', async () => {
  const s = new Scenario();
  s.tcp()
    .send('PROXY TCP4 198.51.100.7 10.0.1.1 40000 80\r\n')
    .request()
    .after(seconds(1))
    .respond()
    .acknowledged()
    .close();
  const [plain, redacted] = await Promise.all(
    [false, true].map((redact) => overviewOf(s, { overview: { redact } })),
  );
  expect(plain.transactions.items).toMatchObject([{ proxied_client: '198.51.100.7' }]);
  expect(redacted.transactions.items[0].proxied_client).toMatch(/^(?!198\.51\.100\.7$)[\d.]+$/);
});
