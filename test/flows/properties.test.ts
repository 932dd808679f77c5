import fc from 'fast-check';
import * as traffic from '../../src/synthetic';
import { bytes, httpRequest, httpResponse, ms, Scenario, seconds } from '../../src/synthetic';
import { resultsOf } from '../support/measure';

const RUNS = {
  seed: 1,
  numRuns: Number(process.env.PROPERTY_RUNS ?? 100),
  endOnFailure: !process.env.PROPERTY_RUNS,
};
const LATER = { until: seconds(120) };
const FIRST_CODE = 410;

const body = fc.oneof(
  fc.record({ body: fc.nat(3000) }),
  fc.record({ chunks: fc.array(fc.integer({ min: 1, max: 1500 }), { maxLength: 3 }) }),
);
const exchange = fc.record({
  method: fc.constantFrom('GET', 'HEAD', 'POST', 'PROPFIND'),
  padding: fc.constantFrom(0, 0, 600),
  upload: body,
  download: body,
  interim: fc.boolean(),
});
const cuts = fc.array(fc.oneof(fc.nat(40), fc.nat(700), fc.nat(5000)), { maxLength: 12 });

/** Turns of up to `depth` pipelined exchanges. */
const conversations = (depth: number) =>
  fc.record({
    port: fc.constantFrom(80, 53, 45_000),
    ipv6: fc.boolean(),
    initialSequence: fc.constantFrom(1000, 2 ** 32 - 700, 2 ** 31 - 700),
    turns: fc.array(
      fc.record({ exchanges: fc.array(exchange, { minLength: 1, maxLength: depth }), up: cuts, down: cuts }),
      { minLength: 1, maxLength: 5 },
    ),
  });

type Conversation = ReturnType<typeof conversations> extends fc.Arbitrary<infer Value> ? Value : never;

/** Each exchange has a status code of its own and each turn a delay, so a wrong pairing shows. */
function play({ turns, ...ends }: Conversation) {
  const s = new Scenario();
  const conn = s.tcp(ends);
  const expected: { target: string; code: number; time: number; span: number; outcome: string }[] = [];
  turns.forEach(({ exchanges, up, down }, turn) => {
    const time = ms(10 + turn);
    const messages = exchanges.map(({ method, padding, upload, download, interim }) => {
      const code = FIRST_CODE + expected.length;
      expected.push({
        target: expect.stringMatching(`^/${code}`),
        code,
        time,
        span: time,
        outcome: 'success',
      });
      const response = httpResponse(code, download);
      return [
        httpRequest(`${method} /${code}${'x'.repeat(padding)}`, method === 'POST' ? upload : {}),
        bytes(
          interim ? httpResponse(100) : '',
          method === 'HEAD' ? response.subarray(0, response.indexOf('\r\n\r\n') + 4) : response,
        ),
      ];
    });
    conn.send(bytes(...messages.map(([request]) => request)), { cuts: up }).after(time);
    conn
      .reply(bytes(...messages.map(([, response]) => response)), { cuts: down })
      .acknowledged()
      .after(ms(20));
  });
  conn.close();
  return { packets: s.packets(), expected };
}

test('HTTP results do not depend on where segments are cut', () => {
  fc.assert(
    fc.property(conversations(3), (conversation) => {
      const { packets, expected } = play(conversation);
      expect(resultsOf(packets, LATER)).toMatchObject(expected);
    }),
    RUNS,
  );
});

test('nor do those of DNS over TCP', () => {
  const sizes = fc.array(fc.nat(120), { minLength: 1, maxLength: 5 });
  fc.assert(
    fc.property(fc.constantFrom(53, 80, 45_000), sizes, cuts, cuts, (port, records, up, down) => {
      const s = new Scenario();
      const queries = records.map((_, id) => traffic.dnsQuery('example.com', { id }));
      const answers = records.map((count, id) =>
        traffic.dnsResponse('example.com', { id, addresses: Array(count).fill('192.0.2.1') }),
      );
      const conn = s.tcp({ port }).send(traffic.dnsOverTcp(...queries), { cuts: up });
      conn
        .after(ms(5))
        .reply(traffic.dnsOverTcp(...answers.reverse()), { cuts: down })
        .close();
      expect(resultsOf(s)).toMatchObject(
        records.map(() => ({ application: 'dns', outcome: 'success', time: ms(5) })),
      );
    }),
    RUNS,
  );
});

test('duplicating every packet changes no transaction', () => {
  fc.assert(
    fc.property(conversations(3), fc.constantFrom(0, 20, 1500), (conversation, lag) => {
      const { packets } = play(conversation);
      expect(resultsOf(traffic.duplicate(packets, lag), LATER)).toEqual(resultsOf(packets, LATER));
    }),
    RUNS,
  );
});

test('swapping neighbouring packets loses no transaction and mixes none up', () => {
  fc.assert(
    fc.property(conversations(3), fc.array(fc.nat(40), { maxLength: 10 }), (conversation, swaps) => {
      const { packets, expected } = play(conversation);
      expect(resultsOf(traffic.reorder(packets, swaps), LATER)).toMatchObject(
        expected.map(({ target, code, outcome }) => ({ target, code, outcome })),
      );
    }),
    RUNS,
  );
});

test.each([1, 3])(
  'lost packets never cause a wrong pairing or a failure, with up to %i requests at once',
  (depth) => {
    fc.assert(
      fc.property(conversations(depth), fc.array(fc.nat(30), { maxLength: 5 }), (conversation, lost) => {
        const { packets, expected } = play(conversation);
        // The closing packets stay, as they show that the last response existed.
        const seen = traffic.drop(
          packets,
          lost.filter((index) => index < packets.length - 3),
        );
        const results = resultsOf(seen, LATER).filter(({ outcome }) => outcome !== 'abandoned');
        expect(results.filter(({ outcome }) => outcome !== 'success')).toEqual([]);
        // A connection whose start was lost may be measured by its turns, which have no code.
        const parsed = results.filter(({ code }) => code !== 0);
        expect(parsed).toMatchObject(parsed.map(({ code }) => expected[code - FIRST_CODE]));
      }),
      RUNS,
    );
  },
);
