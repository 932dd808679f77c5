import fc from 'fast-check';
import { duplicate, ms } from '../../src/synthetic';
import { type Exchange, judged, simulate } from './exchanges';
import { DELAYED_ACK } from './simulated-tcp';

const RUNS = { seed: 14_600, numRuns: Number(process.env.PROPERTY_RUNS ?? 60), endOnFailure: true };

const pause = fc.option(fc.integer({ min: 0, max: ms(900) }), { nil: undefined, freq: 2 });
const size = fc.oneof(fc.integer({ min: 500, max: 3000 }), fc.integer({ min: 500, max: 60_000 }));
const roundTrip = fc.oneof(fc.nat(ms(2)), fc.nat(ms(150))).map((oneWay) => 2 * oneWay + 20);
const probeAt = fc.oneof(
  fc.constantFrom(0, 1),
  fc.nat(100).map((percent) => percent / 100),
);
const anyExchange = fc
  .record({
    upload: size,
    download: size,
    uploadAfter: pause,
    think: pause,
    downloadAfter: pause,
    readAfter: pause,
  })
  // A closed window holds up only what does not fit in the first flight.
  .map((exchange) => (exchange.readAfter ? { ...exchange, download: exchange.download + 20_000 } : exchange));
const exchanges = fc.array(anyExchange, { minLength: 1, maxLength: 4 });

/** A pause that ends just as a delayed ACK arrives cannot be told from Nagle's algorithm. */
function skipLookalikesOfNagle(roundTrip: number, all: Exchange[]) {
  const pauses = all.flatMap(({ uploadAfter = 0, downloadAfter = 0 }) => [uploadAfter, downloadAfter]);
  fc.pre(pauses.every((pause) => Math.abs(pause - roundTrip - DELAYED_ACK) > ms(2) + roundTrip / 10));
}

/** Any mixture of faults, with every so many segments lost. */
const anyRun = fc.record({
  roundTrip,
  probeAt,
  bitsPerSecond: fc.constantFrom(undefined, 2e6, 50e6),
  lossEvery: fc.constantFrom(Infinity, 7, 23),
  tls: fc.boolean(),
  exchanges,
});

function play(run: typeof anyRun extends fc.Arbitrary<infer Run> ? Run : never) {
  let segments = 0;
  return simulate({ ...run, loses: () => ++segments % run.lossEvery === 0 }, run.exchanges, run);
}

test('no part is negative, and no account is much longer than the client waited', () => {
  const property = fc.property(anyRun, (run) => {
    skipLookalikesOfNagle(run.roundTrip, run.exchanges);
    const { packets, durations } = play(run);
    const transactions = judged(packets);
    expect(transactions).toHaveLength(durations.length);
    transactions.forEach(({ parts, whole }, index) => {
      expect(Math.min(...Object.values(parts))).toBeGreaterThan(0);
      // After a loss, only ACKs show when the last byte arrived, and they may be late or partial.
      expect(whole).toBeLessThanOrEqual(durations[index] + run.roundTrip + DELAYED_ACK);
    });
  });
  fc.assert(property, RUNS);
});

test("without loss, the parts add up to the time on the client's clock", () => {
  const property = fc.property(roundTrip, probeAt, exchanges, (roundTrip, probeAt, exchanges) => {
    const { packets, durations } = simulate({ roundTrip, probeAt }, exchanges);
    expect(judged(packets).map(({ whole }) => Math.round(whole))).toEqual(durations);
  });
  fc.assert(property, RUNS);
});

test('moving the probe along a loss-free path changes no cause', () => {
  const property = fc.property(
    roundTrip,
    probeAt,
    exchanges,
    fc.boolean(),
    (roundTrip, probeAt, all, tls) => {
      skipLookalikesOfNagle(roundTrip, all);
      const causesAt = (probeAt: number) =>
        judged(simulate({ roundTrip, probeAt }, all, { tls }).packets).map(({ cause }) => cause);
      expect(causesAt(probeAt)).toEqual(causesAt(0));
    },
  );
  fc.assert(property, RUNS);
});

test('seeing every packet twice changes nothing', () => {
  const property = fc.property(anyRun, fc.nat(20), (run, lag) => {
    const { packets } = play(run);
    // The copies have frame numbers of their own.
    const unnumbered = (all: typeof packets) =>
      judged(all).map((each) => ({ ...each, locator: { ...each.locator, frame: 0 } }));
    expect(unnumbered(duplicate(packets, lag))).toEqual(unnumbered(packets));
  });
  fc.assert(property, RUNS);
});
