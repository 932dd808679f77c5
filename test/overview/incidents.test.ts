import { ms, Random, Scenario, seconds } from '../../src/synthetic';
import { overviewOf, requests, watch } from './watch';

const MINUTE = 60;
const HOUR = 60 * MINUTE;

/** One request every `every` seconds, on a connection of its own. `think` gets the time in seconds. */
function poll(
  s: Scenario,
  [from, to]: number[],
  every: number,
  think: (time: number) => number,
  server = '10.0.1.1',
) {
  for (let time = from; time < to; time += every)
    requests(s.at(seconds(time)), 1, ms(think(time)), { server });
  return s;
}

const slowBetween = (from: number, to: number) => (time: number) => (time >= from && time < to ? 500 : 5);

/** Each incident's address, and its start and end in whole seconds of the capture. */
function datesOf({ incidents, start_timestamp_seconds: began }: Awaited<ReturnType<typeof overviewOf>>) {
  return incidents.items.map(({ addresses, start_timestamp_seconds: start, end_timestamp_seconds: end }) => [
    addresses.join(' '),
    Math.floor(start - began!),
    end && Math.floor(end - began!),
  ]);
}

test.each([2, 15])(
  'two slow minutes in an hour of requests every %i s are found and dated',
  async (every) => {
    const source = await overviewOf(poll(new Scenario(), [0, HOUR], every, slowBetween(1230, 1350)));
    expect(datesOf(source)).toEqual([['10.0.1.1', 1230, 1350 - every]]);
    expect(source.incidents.items).toMatchObject([
      { cause: 'server', reason: 'processing', transactions: 120 / every },
    ]);
    expect(source.findings.items).toEqual(source.incidents.items);
  },
);

test('requests that are slow at random make no incident, and do not move the dates of one', async () => {
  const random = new Random(3);
  const stray = () => (random.chance(0.02) ? 500 : 5);
  const calm = await overviewOf(poll(new Scenario(), [0, HOUR], 1, stray));
  expect(calm.applications.items[0].slow).toBeGreaterThan(40);
  expect([calm.incidents.items, calm.findings.items]).toEqual([[], []]);

  const s = poll(new Scenario(), [0, 200], 0.5, slowBetween(100, 130));
  for (const time of [85, 145]) requests(s.at(seconds(time)), 1, ms(500));
  expect(datesOf(await overviewOf(s))).toEqual([['10.0.1.1', 100, 130]]);
});

test('a trouble that returns, and a second server that joins late, are incidents of their own', async () => {
  const s = poll(new Scenario(), [0, 900], 2, (time) => (time < 300 || time >= 800 ? 500 : 5));
  poll(s, [0, 900], 2, slowBetween(200, 260), '10.0.1.2');
  expect(datesOf(await overviewOf(s))).toEqual([
    ['10.0.1.1', 800, 898],
    ['10.0.1.2', 200, 258],
    ['10.0.1.1', 0, 298],
  ]);
});

test('a check that is slow once a minute is one incident', async () => {
  expect(datesOf(await overviewOf(poll(new Scenario(), [0, 600], MINUTE, () => 500)))).toEqual([
    ['10.0.1.1', 0, 540],
  ]);
});

test('an incident of more hosts than it can hold still counts them all', async () => {
  const s = new Scenario();
  for (let host = 0; host < 600; host++)
    s.tcp({ server: `10.7.${host >> 8}.${host & 255}`, at: ms(100 * host), handshake: false }).refused();
  expect((await overviewOf(s)).incidents.items).toMatchObject([
    { cause: 'failures', transactions: 600, title: expect.stringMatching(/ and many others$/) },
  ]);
});

test('a live incident has no end while it lasts, and is kept for a day with its minutes', async () => {
  const probe = watch({}, 'interface');
  const [watched] = probe.views.perSource;
  const history = () => probe.views.history(watched, { start: -Infinity, end: Infinity }, 10);
  const s = poll(new Scenario(), [0, 300], 1, slowBetween(70, 100));
  probe.feed(s.takeBefore(seconds(95)));
  expect((await probe.read()).incidents.items).toMatchObject([{ incident: 1, end_timestamp_seconds: null }]);

  probe.feed(s.takeBefore(seconds(400)));
  probe.idleUntil(seconds(23 * HOUR));
  const [{ start_timestamp_seconds: start, end_timestamp_seconds: end }] = (await probe.read()).incidents
    .items;
  expect(end! - start).toBeCloseTo(29.5, 1);
  expect(history().applications.items).toMatchObject([{ application: 'http', transactions: 300, slow: 30 }]);
  expect(probe.views.incidentHistory(watched, 1, 10)).toMatchObject({
    applications: { items: [{ transactions: 60, slow: 30 }] },
    dependencies: { items: [{ client: '10.0.0.0/24', server: '10.0.1.1', cause: 'server' }] },
    transactions: { items: expect.arrayContaining([expect.objectContaining({ cause: 'server' })]) },
  });

  probe.idleUntil(seconds(24 * HOUR + 10 * MINUTE));
  expect(history()).toMatchObject({ frames: 0, incidents: { total: 0 }, applications: { total: 0 } });
});

test('the minutes add up to the whole, and a silent one is a gap in their timeline', async () => {
  const probe = watch();
  probe.feed(
    poll(
      poll(new Scenario(), [0, 60], 5, () => 20),
      [120, 150],
      5,
      () => 40,
    ),
  );
  probe.source.finish();
  const { frames, bytes, account } = await probe.read();
  const history = probe.views.history(probe.views.perSource[0], { start: -Infinity, end: Infinity }, 10);
  expect(history).toMatchObject({
    frames,
    bytes,
    account,
    timeline: { server_mean_seconds: [0.02, null, 0.04] },
  });
});

test('reading changes no incident', async () => {
  const results = [];
  for (const isRead of [false, true]) {
    const [probe, s] = [watch(), poll(new Scenario(), [0, 200], 1, slowBetween(50, 90))];
    for (let time = 7; time < 220; time += 7) {
      probe.feed(s.takeBefore(seconds(time)));
      if (isRead) await Promise.all([probe.read('recent'), probe.read()]);
    }
    results.push((await probe.read()).incidents);
  }
  expect(results[0].total).toBe(1);
  expect(results[1]).toEqual(results[0]);
});
