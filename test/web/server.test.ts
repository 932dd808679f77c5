import { once } from 'node:events';
import { connect } from 'node:net';
import { text as textOf } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { Router } from 'express';
import { parseListenAddress } from '../../src/web/listen-address';
import { sampleProbe } from '../metrics/sample-probe';
import { testWithPeers } from '../support/peers';
import { pollUntil } from '../support/processes';
import { promtoolCheckMetrics } from '../support/prometheus';
import { Scrape } from '../support/scrape';
import { ask } from './client';

const PROTOBUF = 'application/vnd.google.protobuf;proto=io.prometheus.client.MetricFamily;encoding=delimited';

function openSocket(port: number, text: string) {
  const socket = connect(port, '127.0.0.1').on('error', () => {});
  socket.write(text);
  return socket;
}

testWithPeers(['promtool'], 'promtool finds nothing wrong, process metrics included', async () => {
  const { url } = await sampleProbe().serve();
  const { text } = await ask(`${url}/metrics`);
  expect(new Scrape(text).sum('process_resident_memory_bytes')).toBeGreaterThan(1e6);
  expect(new Scrape(text).sum('rmon_build_info')).toBe(1);
  expect(await promtoolCheckMetrics(text)).toBe('');
});

test.each([
  ['text/html,*/*;q=0.8', 'text/plain; version=0.0.4'],
  ['application/json', 'text/plain; version=0.0.4'],
  [
    'application/openmetrics-text;version=1.0.0,text/plain;version=0.0.4;q=0.5',
    'application/openmetrics-text',
  ],
  ['application/openmetrics-text; q=0.2, text/plain; q=0.9', 'text/plain'],
  ['application/openmetrics-text;version=2.0.0,text/plain;q=0.1', 'text/plain'],
  [`${PROTOBUF},application/openmetrics-text;version=1.0.0;q=0.8`, 'application/vnd.google.protobuf'],
])('Accept: %s gets %s', async (accept, type) => {
  const { url } = await sampleProbe().serve();
  expect((await ask(`${url}/metrics`, { headers: { accept } })).headers['content-type']).toContain(type);
});

test('a scrape is compressed only for a client that accepts gzip', async () => {
  const { url } = await sampleProbe().serve();
  const scrape = (encoding: string) =>
    ask(`${url}/metrics?collect[]=link`, { headers: { 'accept-encoding': encoding } });
  const [zipped, plain] = [await scrape('br, gzip'), await scrape('gzip;q=0')];
  expect(plain.text).toContain('rmon_link_frames_total');
  expect(gunzipSync(zipped.bytes).toString()).toBe(plain.text);
});

test('collect[] and exclude[] choose groups, and an unknown group is refused', async () => {
  const { url } = await sampleProbe().serve();
  const prefixes = async (query: string) =>
    new Set((await ask(`${url}/metrics?${query}`)).text.match(/^[a-z]+_[a-z]+/gm));
  expect(await prefixes('collect[]=link&collect%5B%5D=art')).toEqual(new Set(['rmon_link', 'rmon_art']));
  expect(await prefixes('exclude[]=process&exclude[]=art')).toEqual(new Set(['rmon_link']));
  expect(await ask(`${url}/metrics?collect[]=lnik`)).toMatchObject({
    status: 400,
    text: expect.stringContaining('art, host, link, process'),
  });
});

test('it is healthy before it is ready', async () => {
  let ready = false;
  const { url } = await sampleProbe().serve({ isReady: () => ready });
  expect([(await ask(`${url}/-/healthy`)).status, (await ask(`${url}/-/ready`)).status]).toEqual([200, 503]);
  ready = true;
  expect((await ask(`${url}/-/ready`)).status).toBe(200);
});

test('a reload needs the lifecycle option and a POST, and tells why it failed', async () => {
  const reload = jest.fn().mockResolvedValueOnce(undefined).mockRejectedValueOnce(new Error('a.yml:3: bad'));
  const [off, on] = [await sampleProbe().serve(), await sampleProbe().serve({ reload })];
  expect((await ask(`${off.url}/-/reload`, { method: 'POST' })).status).toBe(403);
  expect((await ask(`${on.url}/-/reload`)).status).toBe(405);
  expect((await ask(`${on.url}/-/reload`, { method: 'POST' })).status).toBe(200);
  expect(await ask(`${on.url}/-/reload`, { method: 'POST' })).toMatchObject({
    status: 500,
    text: 'Reload failed: a.yml:3: bad\n',
  });
});

test('a fault in a route is logged, not shown, and does not spoil later scrapes', async () => {
  const { serve, collector, log } = sampleProbe();
  const { url } = await serve({ routers: [Router().get('/extra', (_, response) => response.send('here'))] });
  jest.spyOn(collector, 'snapshot').mockImplementationOnce(() => {
    throw new Error('inner detail');
  });
  expect(await ask(`${url}/metrics`)).toMatchObject({ status: 500, text: 'Internal Server Error.\n' });
  expect(log).toEqual(['GET /metrics: inner detail']);
  expect((await ask(`${url}/metrics`)).status).toBe(200);
  expect((await ask(`${url}/extra`)).text).toBe('here');
  expect((await ask(`${url}/absent`)).status).toBe(404);
});

test('a client that does not read holds its place among the scrapes only until the deadline', async () => {
  const { serve, source } = sampleProbe();
  for (let host = 0; host < 300; host++) source.hosts.set(String(host).repeat(40_000), 1);
  const { url, port } = await serve({ maxScrapes: 1, limits: { responseMs: 2000 } });
  const socket = openSocket(port, 'GET /metrics HTTP/1.1\r\nHost: a\r\n\r\n');
  await once(socket, 'readable');
  expect((await ask(`${url}/metrics`)).status).toBe(503);
  expect((await ask(`${url}/-/healthy`)).status).toBe(200);
  await pollUntil(async () => (await ask(`${url}/metrics?collect[]=link`)).status === 200);
  socket.destroy();
});

test('clients that hang up give their places back, also with requests in the pipeline', async () => {
  const { serve, collector } = sampleProbe();
  const { port } = await serve({ maxScrapes: 3 });
  const scrape = 'GET /metrics HTTP/1.1\r\nHost: a\r\n';
  const threeAtOnce = `${scrape}\r\n${scrape}\r\n${scrape}Connection: close\r\n\r\n`;
  const quitter = openSocket(port, threeAtOnce);
  jest.spyOn(collector, 'snapshot').mockImplementationOnce(() => (quitter.resetAndDestroy(), []));
  await once(quitter, 'close');
  const allGetIn = async () => (await textOf(openSocket(port, threeAtOnce))).match(/200 OK/g)?.length === 3;
  expect(await pollUntil(allGetIn, 10_000)).toBe(true);
});

test.each(['', 'GET /metrics HTTP/1.1\r\nHo'])('a client that stalls after %j is cut off', async (text) => {
  const { port } = await sampleProbe().serve({ limits: { requestMs: 100 } });
  const socket = openSocket(port, text).resume();
  expect(await pollUntil(() => socket.destroyed, 10_000)).toBe(true);
});

test('closing does not wait for a stalled client', async () => {
  const server = await sampleProbe().serve({ limits: { requestMs: 600_000 } });
  await once(openSocket(server.port, 'GET /met').resume(), 'connect');
  await ask(`${server.url}/-/healthy`);
  await server.close();
  await expect(ask(server.url)).rejects.toThrow('ECONNREFUSED');
});

test('a port in use is one clear line', async () => {
  const { port } = await sampleProbe().serve();
  await expect(sampleProbe().serve({ listenAddresses: [`127.0.0.1:${port}`] })).rejects.toThrow(
    `cannot listen on 127.0.0.1:${port}: the port is already in use`,
  );
});

test('listen addresses', () => {
  expect(['localhost:80', ':0', '[::1]:9100'].map(parseListenAddress)).toEqual([
    { host: 'localhost', port: 80 },
    { host: undefined, port: 0 },
    { host: '::1', port: 9100 },
  ]);
  for (const text of ['', '9100', 'host:', ':65536', '::1:80', '[host]:80', 'http://a:80']) {
    expect(() => parseListenAddress(text)).toThrow('is not a listen address');
  }
});
