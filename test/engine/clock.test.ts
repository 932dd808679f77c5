import { ms, Scenario, seconds, START_SECONDS } from '../../src/synthetic';
import { Clock } from '../../src/util/clock';
import { feedSource } from '../support/feed';
import { measure } from '../support/measure';

const YEAR = 365 * 86_400;

function exchange() {
  const s = new Scenario();
  s.tcp().request().after(ms(40)).respond(200).close();
  return s;
}

test('a jump over many periods makes three calls, which account for them all', () => {
  const clock = new Clock();
  const calls: number[][] = [];
  clock.every(seconds(10), (skipped) => calls.push([clock.now, skipped]));
  clock.advanceTo(seconds(1_000_005));
  expect(calls).toEqual([
    [seconds(10), 0],
    [seconds(20), 0],
    [seconds(1_000_000), 99_997],
  ]);
});

test('an aligned timer fires on the calendar, also after the calendar is set', () => {
  const clock = new Clock();
  const fired: number[] = [];
  clock.every(seconds(60), () => fired.push(clock.wallTime()), { aligned: true });
  clock.setWallTime(seconds(START_SECONDS + 45));
  clock.advanceTo(seconds(80));
  expect(fired).toEqual([seconds(START_SECONDS + 60), seconds(START_SECONDS + 120)]);
});

test('a timer can cancel itself', () => {
  const clock = new Clock();
  let calls = 0;
  const timer = clock.every(seconds(1), () => (calls++, timer.cancel()));
  clock.advanceTo(seconds(5));
  expect(calls).toBe(1);
});

test.each([-10 * YEAR, -3600, -5, 3600, 10 * YEAR])(
  'a clock step of %d s leaves response times right',
  (step) => {
    const outcome = measure(exchange(), { finish: false });
    const before = outcome.source.clock.now;
    feedSource(exchange(), outcome.source, { startSeconds: START_SECONDS + step });
    outcome.source.finish();
    expect(outcome.results).toMatchObject([{ time: ms(40) }, { time: ms(40) }]);
    expect(outcome.source.clock.now).toBeGreaterThanOrEqual(before);
  },
);

test('the calendar follows a jump of years, and a request left behind times out', () => {
  const s = new Scenario();
  s.udp().query();
  const outcome = measure(s, { until: seconds(3 * YEAR) });
  expect(outcome.results).toMatchObject([{ outcome: 'timeout' }]);
  expect(outcome.engine.clock.wallTime()).toBe(seconds(START_SECONDS + 3 * YEAR));
});
