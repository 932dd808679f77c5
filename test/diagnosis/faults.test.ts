// One fault at a time on simulated TCP. The verdict must be the same from either end, with or without the payload.
import { ms, snap } from '../../src/synthetic';
import { type Exchange, judged, simulate, type Style } from './exchanges';
import { DELAYED_ACK, MSS, type Path, RETRANSMISSION_TIMEOUT } from './simulated-tcp';

const ROUND_TRIP = ms(20);
const FAULT = ms(600);
const HEADERS_ONLY = 66;

interface Fault {
  name: string;
  path?: Partial<Path>;
  exchange?: Exchange;
  cause: string;
  reason: string;
  /** What it costs each exchange. */
  time: number;
}

/** Of a message in two segments this loses the first, which shows at both ends. */
const fullSegmentsOf =
  (side: string): Path['loses'] =>
  (from, { length }) =>
    from === side && length === MSS;

const FAULTS: Fault[] = [
  { name: 'a long path', path: { roundTrip: FAULT }, cause: 'network', reason: 'path', time: FAULT },
  {
    name: 'a narrow link',
    path: { bitsPerSecond: 1e6 },
    exchange: { download: 100_000 },
    cause: 'network',
    reason: 'queue',
    time: ms(800),
  },
  {
    name: 'a narrow link to the server',
    path: { bitsPerSecond: 1e6 },
    exchange: { upload: 100_000 },
    cause: 'network',
    reason: 'queue',
    time: ms(800),
  },
  {
    name: 'a lost request',
    path: { loses: fullSegmentsOf('client') },
    exchange: { upload: 2000 },
    cause: 'network',
    reason: 'loss',
    time: ROUND_TRIP + RETRANSMISSION_TIMEOUT,
  },
  {
    name: 'a lost response',
    path: { loses: fullSegmentsOf('server') },
    exchange: { download: 2000 },
    cause: 'network',
    reason: 'loss',
    time: ROUND_TRIP + RETRANSMISSION_TIMEOUT,
  },
  { name: 'a slow server', exchange: { think: FAULT }, cause: 'server', reason: 'processing', time: FAULT },
  { name: 'a late body', exchange: { downloadAfter: FAULT }, cause: 'server', reason: 'stall', time: FAULT },
  {
    name: 'a late upload',
    exchange: { upload: 900, uploadAfter: FAULT },
    cause: 'client',
    reason: 'stall',
    time: FAULT,
  },
  {
    name: 'a slow reader',
    exchange: { download: 40_000, readAfter: FAULT },
    cause: 'client',
    reason: 'stall',
    time: FAULT,
  },
];

const VIEWS = [0, 1].flatMap((probeAt) =>
  ['plain text', 'TLS', 'headers only'].map((payload) => ({ probeAt, payload })),
);

function watch({ probeAt, payload }: (typeof VIEWS)[number], { path, exchange = {} }: Partial<Fault>) {
  const run = simulate({ roundTrip: ROUND_TRIP, probeAt, ...path }, Array(4).fill(exchange), {
    tls: payload === 'TLS',
  });
  return judged(payload === 'headers only' ? snap(run.packets, HEADERS_ONLY) : run.packets);
}

describe.each(VIEWS)('$payload, with the probe at $probeAt', (view) => {
  test.each(FAULTS)('$name is put down to the $cause', (fault) => {
    const { cause, reason, time } = fault;
    const transactions = watch(view, fault);
    expect(transactions).toMatchObject(Array(4).fill({ cause, reason }));
    // The first also includes set-up.
    for (const { parts } of transactions.slice(1))
      expect(Math.abs(parts[`${cause} ${reason}`] / time - 1)).toBeLessThan(0.1);
  });

  test.each<[string, Partial<Fault>]>([
    ['small exchanges', {}],
    ['a long download at 20 Mbit/s', { path: { bitsPerSecond: 20e6 }, exchange: { download: 1_500_000 } }],
    [
      'set-up and slow start on a path of 150 ms',
      { path: { roundTrip: ms(150) }, exchange: { download: 200_000 } },
    ],
  ])('%s: nothing is slow', (_, healthy) => {
    expect(watch(view, healthy).map(({ cause }) => cause)).toEqual(Array(4).fill(undefined));
  });
});

describe.each([0, 1])('with the probe at %i', (probeAt) => {
  const path = { roundTrip: ROUND_TRIP, probeAt };

  test.each<[Style['nagle'], Exchange]>([
    ['client', { upload: 100, uploadAfter: 0 }],
    ['server', { downloadAfter: 0 }],
  ])("a segment that the %s holds for a delayed ACK is that side's stall", (nagle, exchange) => {
    const [, { parts }] = judged(simulate(path, [exchange, exchange], { nagle }).packets);
    expect(parts[`${nagle} stall`]).toBe(DELAYED_ACK);
    expect(parts['network path']).toBe(2 * ROUND_TRIP);
  });

  test.each([
    [false, 2],
    [true, 3],
  ])('the first transaction includes set-up (TLS: %s)', (tls, roundTrips) => {
    const [first, second] = judged(simulate(path, [{ think: ms(30) }, { think: ms(30) }], { tls }).packets);
    expect(first.parts).toEqual({ 'network path': roundTrips * ROUND_TRIP, 'server processing': ms(30) });
    expect(second.parts).toEqual({ 'network path': ROUND_TRIP, 'server processing': ms(30) });
  });

  test("the manual's example", () => {
    const loses: Path['loses'] = (_, payload) => payload.toString('latin1').startsWith('HTTP');
    const example = { roundTrip: ms(40), probeAt, loses, resendAfter: ms(240) };
    const [{ parts, cause, reason }] = judged(
      simulate(example, [{ download: 10_000, think: ms(120) }]).packets,
    );
    expect(parts).toEqual({ 'network path': ms(80), 'network loss': ms(240), 'server processing': ms(120) });
    expect([cause, reason]).toEqual(['network', 'loss']);
  });

  test('a connection that is joined midway gets its round trips from its data', () => {
    const exchange = { upload: 4 * MSS, download: 4 * MSS, think: ms(300) };
    const { packets } = simulate({ ...path, roundTrip: ms(100) }, Array(3).fill(exchange));
    const { parts, cause } = judged(packets.slice(3)).at(-1)!;
    expect(parts).toEqual({ 'network path': ms(100), 'server processing': ms(300) });
    expect(cause).toBe('server');
  });
});
