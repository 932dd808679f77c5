import { ms, Scenario, seconds } from '../../src/synthetic';
import { overviewOf, requests, viaBackEnd } from './watch';

test('servers stand alone, clients go by subnet, and a troubled edge has its cause', async () => {
  const s = new Scenario();
  for (let host = 1; host <= 5; host++)
    viaBackEnd(
      s.at(seconds(2 * host - 2)),
      ms(500),
      { client: `10.9.0.${host}`, server: '10.0.1.2' },
      { server: '10.0.1.3' },
    );
  requests(s.at(seconds(9)), 50, ms(1), { client: '10.8.0.1', server: '10.0.1.4' });
  requests(s.at(seconds(9)), 1, ms(300), { client: '10.8.0.2', server: '10.0.1.4' });
  for (const server of ['10.8.0.1', '10.8.0.2'])
    s.icmp({ client: '10.0.1.4', server }).echo().after(ms(1)).echoReply();
  const { dependencies, duration_seconds: duration } = await overviewOf(s, {
    subnets: { branch: '10.9.0.0/16' },
  });
  expect(dependencies.items.toSorted((a, b) => a.client.localeCompare(b.client))).toMatchObject([
    { client: '10.0.1.2', server: '10.0.1.3', application: 'http', transactions: 5, cause: 'server' },
    { client: '10.0.1.4', server: '10.8.0.0/24', application: 'icmp', transactions: 2, cause: null },
    {
      client: '10.8.0.0/24',
      transactions: 51,
      slow: 1,
      cause: null,
      transactions_per_second: expect.closeTo(51 / duration, 2),
    },
    { client: '10.9.0.0/24', client_name: 'branch', server: '10.0.1.2', cause: 'dependency' },
  ]);
  expect(dependencies.items.map(({ transactions }) => transactions)).toEqual([5, 5, 51, 2]);
});

test('slow operations fold their ids, hide their secrets, and outlast a flood of others', async () => {
  const s = new Scenario();
  const get = (path: string, think: number) =>
    s.tcp().request(`GET ${path}`).after(ms(think)).respond().acknowledged().close();
  for (const order of [17, 18, 19]) get(`/orders/${order}/items`, 900);
  get('/users/ann@example.com', 2000);
  get('/quick', 5);
  for (let page = 1; page <= 600; page++) {
    s.at(seconds(3) + ms(page));
    get(`/page/${'abcdefghijklmnopqrstuvwxyz'[page % 26]}/${'x'.repeat(Math.ceil(page / 26))}`, 300);
  }
  const source = await overviewOf(s);
  expect(source.operations.total).toBeLessThanOrEqual(256);
  expect(source.operations.items.slice(0, 2)).toMatchObject([
    { operation: 'GET', target: '/orders/{id}/items', slow: 3, response_max_seconds: 0.9 },
    { target: '/users/{id}', slow: 1 },
  ]);
  expect(source.transactions.items).toContainEqual(expect.objectContaining({ target: '/users/***' }));
  expect(JSON.stringify(source)).not.toMatch(/ann@|quick/);
});
