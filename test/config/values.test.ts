import { parse } from 'yaml';
import { z } from 'zod';
import { configSchemaFiles } from '../../scripts/generators/config-schema';
import { loadConfig } from '../../src/config/load';
import { configSchema } from '../../src/config/schema';
import { ServiceRecord } from '../../src/tables/response-time/rtm/class-stats';
import { ms, Scenario } from '../../src/synthetic';
import { resultsOf } from '../support/measure';
import { tempFile } from '../support/processes';

const load = async (yaml: string) => (await loadConfig(configSchema, tempFile('probe.yml', yaml))).config;
// Editors read patterns as Unicode, and zod does not.
const jsonSchema = Object.values(configSchemaFiles())[0].replaceAll('\\\\p{L}\\\\p{N}', 'a-zA-Z0-9');
const editorSchema = z.fromJSONSchema(JSON.parse(jsonSchema));
const editorAccepts = (data: unknown) => editorSchema.safeParse(data).success;

const OFFICE = 'subnets: { office: [10.1.0.0/16, 10.2.0.0/16], db: 10.3.0.1 }\n';
const inClass = (keys: string) => `rtm: { classes: [{ name: a, ${keys} }] }\n`;
const inChannel = (data: string) => `rmon: { channels: [{ index: 1, filters: [{ data: '${data}' }] }] }`;

/** A template, a value as the program would write it, and other ways to type that value. */
const SPELLINGS: [string, string, ...string[]][] = [
  ['overview: { slow_after: % }', '5m', '5min', '5 minutes', '4 mins 60 sec', '300000msec'],
  ['capture: { buffer_size: % }', '67108864', '64MiB', '64 mib', '64Mi', '64M', '65536KiB'],
  ['flows: { max_reorder_bytes: % }', '64000000', '64MB', '64 mb', '0.064GB'],
  ['flows: { max_fragment_bytes: % }', '1048576', '1MiB'],
  ['snmp: { max_message_bytes: % }', '8192', '8KiB'],
  ['rmon: { capture_buffers: { max_bytes: % } }', '2000', '2kB'],
  ['links: [{ speed: % }]', '10Gbit/s', '10G', '10 Gb/s', '10gbit', '10000Mbps'],
  ['rtm: { service_level: % }', '99.9', '99.9%', '99.9 %', '"99.9"'],
  ['applications: [{ name: a, ports: [1], transport: % }]', 'tcp', 'TCP'],
  ['applications: [{ name: a, ports: [1], protocol: % }]', 'http', 'HTTP'],
  ['snmp: { users: [{ name: a, auth_password: long-enough, auth: % }] }', 'sha256', 'SHA256'],
  ['capture: { promiscuous: % }', 'false', 'no', 'Off'],
  ['art: { disabled: % }', '[dns]', 'dns', '[DNS]', 'DNS'],
  ['rtm: { classes: [{ name: %, delay_threshold: 1s }] }', 'http', 'HTTP'],
  ['applications: [{ name: Shop, ports: [1] }]\n' + inClass('applications: %'), '[Shop]', 'SHOP'],
  ['apm: { exceptions: [{ application: %, above: 1s }] }', 'http', 'HTTP'],
  ['diagnosis: { requested_waits: [{ application: % }] }', 'redis', 'Redis'],
  ['capture:\n  interfaces: %', '[eth0, eth1]', 'eth0, eth1'],
  ['applications:\n  - name: a\n    ports: %', '[80, 81-90]', '80, 81-90', '[80, "81:90"]', '[80, 81 - 90]'],
  ['applications: %', '[{ name: a, ports: [80] }]', '{ name: a, ports: 80 }'],
  [inClass('vlans: %'), '[10-20]', '10..20'],
  ['flows: { vxlan_ports: % }', '[4790, 4791]', '4790-4791'],
  ['traffic: { pins: { vlans: % } }', '[1, 2, 3]', '1-3'],
  ['snmp: { allow: % }', '[10.1.0.0/20]', '10.1.0.0/255.255.240.0', '[10.1.0.0 255.255.240.0]'],
  ['traffic: { ipv4_prefix_length: % }', '22', '/22', '255.255.252.0'],
  [inChannel('%'), '00:1b:21:3c:4d:5e', '00-1B-21-3C-4D-5E', '001b.213c.4d5e', '001b-213c-4d5e'],
  ["snmp: { engine_id: '%' }", '80001F8804', '80:00:1F:88:04'],
  [OFFICE + inClass('clients: %'), '[10.1.0.0/16, 10.2.0.0/16]', 'office', '[office]'],
  [
    OFFICE + 'smon: { filter: % }',
    '[10.1.0.0/16, 10.2.0.0/16, 10.9.0.1, 10.3.0.1]',
    '[office, 10.9.0.1, db]',
  ],
  [OFFICE + 'diagnosis: { requested_waits: [{ server: % }] }', '10.3.0.1', 'db'],
];

test.each(SPELLINGS)('%j: the loader and editors take each way to write %s', async (template, ...values) => {
  const files = values.map((value) => template.replace('%', value));
  const [plain, ...others] = await Promise.all(files.map(load));
  expect(others).toEqual(others.map(() => plain));
  expect(files.filter((file) => !editorAccepts(parse(file)))).toEqual([]);
});

test.each([
  ['rtm: { service_level: 0.999 }', 'not a ratio'],
  ['rtm: { service_level: 101 }', 'expected at most 100'],
  ['capture: { buffer_size: 64 }', 'expected at least 65536 bytes'],
  ['capture: { buffer_size: 3GiB }', 'expected at most 2147483647 bytes'],
  ['capture: { buffer_size: 64Mbit }', 'such as 64MB'],
  ['links: [{ speed: 10MB/s }]', 'expected a speed'],
  ['links: [{ speed: "100" }]', 'expected a speed'],
  ['overview: { slow_after: 1M }', 'expected a duration'],
  [inClass('ports: 90-80'), 'or a range'],
  [inClass('ports: [70000]'), 'expected at most 65535'],
  [inClass('clients: [10.1.0.0 0.0.255.255]'), 'expected an IP address or a subnet'],
  [inClass('clients: [10.1.0.1 0.0.0.0]'), 'expected an IP address or a subnet'],
  [OFFICE + inClass('clients: ofice'), 'names from subnets'],
  [OFFICE + 'diagnosis: { requested_waits: [{ server: office }] }', 'a list may also hold names'],
  ['subnets: { a: [b], b: [a] }\n' + inClass('clients: a'), 'expected an IP address or a subnet'],
  ['traffic: { ipv4_prefix_length: 255.0.255.0 }', 'expected a prefix length'],
  ['capture: { backend: pcap }', 'expected auto or libpcap or cap'],
])('%j is refused', async (yaml, message) => {
  await expect(load(yaml)).rejects.toThrow(message);
});

test.each(['capture: { backend: pcap }', 'rtm: { service_level: 101 }', 'applications: shop'])(
  'editors mark %j',
  (yaml) => {
    expect(editorAccepts(parse(yaml))).toBe(false);
  },
);

test('a name that the configuration gives keeps its case', async () => {
  const { applications, art, rtm } = await load(
    'applications: [{ name: HTTP, ports: [1] }]\nart: { disabled: [HTTP, http] }\nrtm: { classes: [{ name: DNS, ports: [53] }] }',
  );
  expect([applications[0].name, art.disabled, rtm.classes[0].name]).toEqual([
    'HTTP',
    ['HTTP', 'http'],
    'DNS',
  ]);
});

test('a name may have combining accents, as macOS writes them', async () => {
  const name = 'Büro'.normalize('NFD');
  expect(Object.keys((await load(`subnets: { ${name}: 10.1.0.0/16 }`)).subnets)).toEqual([name]);
});

test('a range of ports includes both its ends', () => {
  const scenario = new Scenario();
  for (const port of [7999, 8000, 8100, 8101])
    scenario.after(ms(50)).tcp({ port }).request().after(ms(1)).respond().close();
  const results = resultsOf(scenario, { config: { applications: [{ name: 'shop', ports: ['8000-8100'] }] } });
  expect(results.map(({ application }) => application)).toEqual(['http', 'shop', 'shop', 'http']);
});

test.each([
  [99.9, 1, 0],
  [99.9, 2, 1],
  [64.4, 356, 0],
])(
  'a service level of %d, with %d of 1000 over threshold, fails %d times',
  (level, overThreshold, failures) => {
    const record = Object.assign(new ServiceRecord(ms(1), level), { transactions: 1000, overThreshold });
    record.closeInterval(0);
    expect(record.failedIntervals).toBe(failures);
  },
);

describe('a secret', () => {
  beforeAll(() =>
    Object.assign(process.env, { TEST_SECRET: 's3cret-${X}', TEST_EMPTY: '', TEST_SHORT: 's3cret' }),
  );
  const community = (name: string) => `snmp: { communities: [{ name: '${name}' }] }`;

  test.each([
    ['${TEST_SECRET}', 's3cret-${X}'],
    ['a${env:TEST_SHORT}b', 'as3cretb'],
    ['${TEST_EMPTY:-other}', 'other'],
    ['$${TEST_SECRET}', '${TEST_SECRET}'],
    ['pa$$word$TEST_SECRET${', 'pa$$word$TEST_SECRET${'],
  ])('%s is %s', async (text, expected) => {
    expect((await load(community(text))).snmp.communities[0].name).toBe(expected);
  });

  test('is expanded wherever one is given', async () => {
    const yaml = `
      snmp:
        users: [{ name: a, auth_password: '@', privacy_password: '@' }]
        receivers: [{ address: localhost, community: '@' }]
      otlp: { headers: { authorization: 'Bearer @' } }
      alertmanager: { headers: { key: '@' }, urls: ['http://a:@\\u0040localhost'] }`.replace(
      /'([^']*)'/g,
      '"$1"',
    );
    expect(await load(yaml.replaceAll('@', '${TEST_SHORT}-2'))).toEqual(
      await load(yaml.replaceAll('@', 's3cret-2')),
    );
  });

  test.each([
    [
      community('${TEST_UNSET}'),
      /:1: snmp.communities\[0\].name: the environment variable TEST_UNSET is not set/,
    ],
    [community('${TEST_EMPTY}'), /TEST_EMPTY is not set, or is empty$/],
    [
      "snmp: { users: [{ name: a, auth_password: '${TEST_SHORT}' }] }",
      /auth_password: expected at least 8 character\(s\)$/,
    ],
  ])('in %j is refused', async (yaml, message) => {
    await expect(load(yaml)).rejects.toThrow(message);
  });
});
