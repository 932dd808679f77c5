import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { analyze, type Exporter, PROJECT_ROOT, serve } from '../support/exporter';
import { SHOP_CONFIG, shopCapture } from './captures';

const capture = shopCapture();
let exporter: Exporter;

beforeAll(async () => {
  exporter = await serve(['-r', capture], { config: SHOP_CONFIG });
});

async function get(route: string, method = 'GET') {
  const response = await fetch(`${exporter.url}/api/v1/${route}`, { method });
  expect(response.headers.get('content-type')).toMatch(/^application\/json/);
  return { status: response.status, ...(await response.json()) };
}

test('the overview is what analyze prints as JSON', async () => {
  const { stdout } = await analyze([capture, '--format', 'json'], { config: SHOP_CONFIG });
  expect(await get('overview')).toEqual({ status: 200, ...JSON.parse(stdout) });
});

test.each([
  'dependencies',
  'applications',
  'servers',
  'clients',
  'pairs',
  'transactions',
  'hosts',
  'conversations',
  'subnets',
  'protocols',
])('the pages of %s join up to the whole list', async (route) => {
  const { total, items } = await get(route);
  const pages = await Promise.all(
    Array.from({ length: total + 1 }, (_, offset) => get(`${route}?limit=1&offset=${offset}`)),
  );
  expect(total).toBeGreaterThan(1);
  expect(pages.flatMap((page) => page.items)).toEqual(items);
  expect(pages.at(-1)).toEqual({ status: 200, total, offset: total, items: [] });
});

test('lists filter and sort', async () => {
  const column = async (route: string, field: string) =>
    (await get(route)).items.map((row: Record<string, unknown>) => row[field]);
  expect(await column('servers?application=http', 'server')).toEqual(['10.0.1.7', '10.0.1.8']);
  expect(await column('servers?application=http&sort=transactions', 'server')).toEqual([
    '10.0.1.8',
    '10.0.1.7',
  ]);
  expect(await column('pairs?source=shop.pcap&server=10.0.1.8', 'client')).toEqual(['10.0.0.9', '10.0.0.6']);
  expect(await column('clients?client=10.0.0.4/30', 'client')).toEqual(['10.0.0.5', '10.0.0.6']);
  expect(await column('transactions?application=dns', 'outcome')).toEqual(['timeout']);
  expect(await column('applications?window=recent', 'application')).toEqual(['dns']);
  expect(await column('servers?application=redis', 'server')).toEqual([]);
});

test('the query of a URL is not shown', async () => {
  const { body } = await exporter.get('/api/v1/overview');
  expect(body).toContain('cart');
  expect(body).not.toContain('hunter2');
});

test.each([
  ['servers?limit=0', 400, 'limit must be a whole number from 1 to 1000'],
  ['servers?limit=1001', 400, 'limit must be'],
  ['hosts?offset=-1', 400, 'offset must be a whole number from 0 to 10000'],
  ['hosts?offset=1e3', 400, 'offset must be'],
  ['servers?sort=constructor', 400, 'sort must be one of worst, '],
  ['servers?window=', 400, 'window must be one of total, recent'],
  ['pairs?server=shop', 400, 'server must be an IP address or a subnet'],
  ['servers?limit=1&limit=2', 400, 'limit is given twice'],
  ['hosts?window=recent', 400, 'unknown parameter "window"; this route takes source, offset, limit'],
  ['servers?source=eth9', 404, 'no source is named "eth9"; there is shop.pcap'],
  ['history?from=yesterday', 400, 'from must be in seconds since 1970'],
  ['history?from=2&to=1', 400, 'from must not be after to'],
  ['history?incident=1&to=1', 400, 'give either incident, or from and to'],
  ['history?incident=99', 404, 'no incident 99 is kept'],
  ['constructor', 404, 'no such route'],
  ['servers/%zz', 404, 'no such route'],
])('%s is refused with %i', async (route, status, reason) => {
  expect(await get(route)).toEqual({ status, error: expect.stringContaining(reason) });
});

test('nothing can be written', async () => {
  expect(await get('alarms', 'POST')).toMatchObject({ status: 405 });
});

test('the manual names every route, parameter and field', async () => {
  const manual = readFileSync(join(PROJECT_ROOT, 'docs', 'api.md'), 'utf8');
  const names = new Set<string>();
  const collect = (value: unknown) =>
    JSON.stringify(value, function (key, inner) {
      if (key && !Array.isArray(this)) names.add(key);
      return inner;
    });
  for (const [route, parameters] of Object.entries<string[]>((await get('')).routes)) {
    for (const name of [route, ...parameters]) names.add(name);
    collect(await get(route));
  }
  expect([...names].filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
});
