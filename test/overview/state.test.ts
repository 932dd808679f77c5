import fc from 'fast-check';
import { ms, Scenario } from '../../src/synthetic';
import { Distribution } from '../../src/tables/response-time/statistics/distribution';
import { overviewOf, requests, watch } from './watch';

const seconds = (count: number) => ms(count * 1000);
const sum = (values: readonly number[]) => values.reduce((total, value) => total + value, 0);

test('the recent window holds the open ten seconds and the thirty before, however the traffic pauses', async () => {
  const gaps = fc.array(fc.integer({ min: 1, max: 60 }), { minLength: 1, maxLength: 12 });
  const property = fc.asyncProperty(gaps, fc.nat(50), async (pauses, silence) => {
    const s = new Scenario().arp();
    const times = pauses.map((pause) => {
      requests(s.after(seconds(pause)), 1, ms(5));
      return s.now / seconds(1);
    });
    const now = times.at(-1)! + silence;
    const probe = watch({ flows: { max_flows: 1024 } });
    probe.feed(s);
    probe.idleUntil(seconds(now + 0.5));
    const expected = times.filter((time) => Math.floor(time / 10) > Math.floor(now / 10) - 4).length;
    for (const [window, count] of [
      ['recent', expected],
      ['total', times.length],
    ] as const) {
      const { applications, servers, clients } = await probe.read(window);
      for (const { items } of [applications, servers, clients])
        expect(sum(items.map((row) => row.responses))).toBe(count);
      expect(sum(applications.items.flatMap((row) => row.response_buckets.map((each) => each.count)))).toBe(
        count,
      );
    }
  });
  await fc.assert(property, { seed: 8, numRuns: 20 });
});

test('percentiles of many responses are within 4.4% of the true ones', () => {
  const values = Array.from({ length: 30_000 }, (_, rank) => 1e-4 * 1.0003 ** rank);
  const [even, odd] = [new Distribution(), new Distribution()];
  values.forEach((value, rank) => (rank % 2 ? odd : even).observe(value));
  const percents = [50, 95, 99];
  even
    .add(odd)
    .percentiles(percents)
    .forEach((estimate, position) => {
      expect(Math.abs(estimate! / values[percents[position] * 300 - 1] - 1)).toBeLessThan(0.044);
    });
});

test('the timeline of a long file has longer steps and loses no frame', async () => {
  const s = new Scenario();
  for (const time of [0, 1, 599, 600, 2500, 3999]) s.frame({ at: seconds(time), length: 96 });
  const { timeline, start_timestamp_seconds: start } = await overviewOf(s);
  expect(timeline).toMatchObject({ step_seconds: 8, start_timestamp_seconds: start });
  expect(timeline.bytes_per_second.flatMap((rate, step) => (rate > 0 ? [[step, rate * 8]] : []))).toEqual([
    [0, 200],
    [74, 100],
    [75, 100],
    [312, 100],
    [499, 100],
  ]);
});

test('a live timeline keeps the last ten minutes, also over a long silence', async () => {
  const probe = watch({}, 'interface');
  const s = new Scenario();
  for (const time of [5, 7000, 7100]) s.frame({ at: seconds(time) });
  probe.feed(s);
  probe.idleUntil(seconds(7200));
  const { timeline, start_timestamp_seconds: began } = await probe.read();
  const times = timeline.frames_per_second.flatMap((rate, step) =>
    rate > 0 ? timeline.start_timestamp_seconds! + step - began! : [],
  );
  expect(timeline.frames_per_second).toHaveLength(599);
  expect(times).toHaveLength(2);
  expect(Math.abs(times[0] - 7000)).toBeLessThanOrEqual(1.001);
  expect(times[1] - times[0]).toBeCloseTo(100, 3);
});

test('the slowest requests and the failures outlast a flood of slow ones', async () => {
  const s = requests(new Scenario(), 1, ms(9000));
  requests(s, 1, ms(1), {}, 500);
  requests(s.at(seconds(10)), 300, ms(250));
  const { items } = (await overviewOf(s)).transactions;
  expect(items).toHaveLength(51);
  expect(items).toContainEqual(expect.objectContaining({ server_seconds: 9, network_seconds: 0.003 }));
  expect(items).toContainEqual(expect.objectContaining({ outcome: 'server_error', status: '500' }));
});

test('a scan fills the tables no further than their bounds, and the steady server keeps its count', async () => {
  const s = requests(new Scenario(), 50, ms(300));
  for (let host = 0; host < 5000; host++) {
    const server = `10.7.${host >> 8}.${host & 255}`;
    s.tcp({ server, at: seconds(5) + host, handshake: false }).refused();
  }
  const { servers, applications, warnings } = await overviewOf(s);
  expect(servers.total).toBe(4096);
  expect(servers.items[0]).toMatchObject({ server: '10.0.1.1', slow: 50 });
  expect(applications.items).toMatchObject([{ transactions: 5050, failed: 5000 }]);
  expect(warnings).toMatchObject([
    { code: 'tables_full', message: expect.stringContaining('delay_servers, overview') },
  ]);
});

test('the prefixes of a named subnet are one row', async () => {
  const s = requests(new Scenario(), 1, ms(1), { client: '10.8.0.1' });
  requests(s, 1, ms(1), { client: '10.9.0.1' });
  const { subnets } = await overviewOf(s, { subnets: { offices: ['10.8.0.0/16', '10.9.0.0/16'] } });
  expect(subnets.total).toBe(2);
  expect(subnets.items.map(({ subnet }) => subnet).sort()).toEqual(['10.0.1.0/24', 'offices']);
});

test('a host table that is too small is named', async () => {
  const s = new Scenario();
  for (let host = 1; host <= 20; host++)
    s.udp({ client: `10.8.0.${host}` })
      .query()
      .answer();
  const { warnings } = await overviewOf(s, { rmon2: { max_hosts: 10 } });
  expect(warnings).toContainEqual({
    code: 'partial_talkers',
    message: expect.stringMatching(/Raise rmon2\.max_hosts\.$/),
  });
});

test('frames lost by the capture, and before it, are warned of', async () => {
  const probe = watch({}, 'interface');
  const s = new Scenario();
  s.tcp()
    .request()
    .after(ms(5))
    .respond(200, { body: 9000, lose: [2, 3] })
    .acknowledged()
    .close();
  probe.feed(s);
  probe.source.status.up = true;
  probe.source.status.droppedFrames = 7;
  probe.idleUntil(seconds(20));
  expect((await probe.read()).warnings).toMatchObject([
    { code: 'dropped_frames', message: expect.stringMatching(/lost 7 frames .* the latest \d+ s ago/) },
    { code: 'unseen_bytes', message: expect.stringContaining('2.92 kB') },
  ]);
});
