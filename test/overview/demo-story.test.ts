import type { Finding, SourceOverview } from '../../src/overview/model';
import {
  DEMO_CYCLE,
  DEMO_REPORT_READER,
  DEMO_SERVERS,
  DEMO_SUBNETS,
  DEMO_TROUBLES,
  DemoStory,
  seconds,
  type Trouble,
} from '../../src/synthetic';
import { watch } from './watch';

const STEP = seconds(5);
/** The longest that the recent window remembers. */
const MEMORY = seconds(40);

const { api, database, web } = DEMO_SERVERS;
const STORY: [Trouble, Pick<Finding, 'cause' | 'reason' | 'addresses'>][] = [
  ['slowDatabase', { cause: 'server', reason: 'processing', addresses: [database] }],
  ['slowDatabase', { cause: 'dependency', reason: 'dependency', addresses: [database] }],
  ['lossySite', { cause: 'network', reason: 'loss', addresses: [DEMO_SUBNETS.warehouse] }],
  ['stalledClient', { cause: 'client', reason: 'stall', addresses: [DEMO_REPORT_READER] }],
  ['slowLink', { cause: 'network', reason: 'path', addresses: [DEMO_SUBNETS.branch] }],
  ['closedPort', { cause: 'failures', reason: null, addresses: [web[1]] }],
];

/** The recent window's findings at each step, until the next cycle's first trouble. */
const findingsAt = new Map<number, readonly Finding[]>();
let atEnd: SourceOverview;

beforeAll(async () => {
  const [probe, story] = [watch(), new DemoStory()];
  for (let time = STEP; time <= DEMO_CYCLE + DEMO_TROUBLES.slowDatabase.from; time += STEP) {
    probe.feed(story.until(time));
    findingsAt.set(time, (await probe.read('recent')).findings.items);
  }
  probe.source.finish();
  atEnd = await probe.read();
});

test.each(STORY)('%s shows as %j from its tenth second to its end', (trouble, finding) => {
  const { from, to } = DEMO_TROUBLES[trouble];
  for (let time = from + seconds(10); time <= to; time += STEP)
    expect(findingsAt.get(time)).toContainEqual(expect.objectContaining(finding));
});

test('the API servers are named as waiting for the database', () => {
  const waiting = findingsAt.get(DEMO_TROUBLES.slowDatabase.to)!.flatMap((each) => each.waiting_addresses);
  expect(waiting.sort()).toEqual(api);
});

test('nothing is found but the troubles in the window', () => {
  for (const [time, findings] of findingsAt) {
    const told = STORY.filter(
      ([name]) => time > DEMO_TROUBLES[name].from && time <= DEMO_TROUBLES[name].to + MEMORY,
    );
    for (const { cause, reason, addresses } of findings)
      expect(told.map(([, finding]) => ({ time, ...finding }))).toContainEqual({
        time,
        cause,
        reason,
        addresses,
      });
  }
});

test('each trouble leaves one incident, with its dates', () => {
  const secondsIn = (timestamp: number | null) => (timestamp ?? NaN) - atEnd.start_timestamp_seconds!;
  expect(atEnd.incidents.total).toBe(STORY.length);
  for (const [trouble, { cause, reason }] of STORY) {
    const incident = atEnd.incidents.items.find((each) => each.cause === cause && each.reason === reason)!;
    expect(secondsIn(incident.start_timestamp_seconds)).toBeCloseTo(DEMO_TROUBLES[trouble].from / 1e6, -1);
    // A connection that opened during the trouble suffers until it closes.
    const overrun = secondsIn(incident.end_timestamp_seconds) - DEMO_TROUBLES[trouble].to / 1e6;
    expect(overrun).toBeGreaterThan(-5);
    expect(overrun).toBeLessThan(15);
  }
});
