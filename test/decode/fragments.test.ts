import { FAULT_NAMES } from '../../src/decode/layer';
import { duplicate, fragment, ms, Random, Scenario, seconds, snap } from '../../src/synthetic';
import { measure } from '../support/measure';
import { decoded } from './decoded';

const payloadOf = (seed: number) => new Random(seed).bytes(1000).toString('latin1');

describe.each([
  ['IPv4', false],
  ['IPv6', true],
])('%s fragments', (_, ipv6) => {
  function datagrams(count = 1) {
    const s = new Scenario();
    for (let seed = 0; seed < count; seed++) s.udp({ ipv6 }).send(payloadOf(seed));
    return s;
  }
  const payloads = ({ results }: ReturnType<typeof decoded>) =>
    results.map(({ transport }) => transport?.payload);

  test.each<[string, (pieces: Buffer[]) => Buffer[]]>([
    ['in order', (pieces) => pieces],
    ['in reverse', (pieces) => pieces.toReversed()],
    ['with one twice', (pieces) => [pieces[1], ...pieces]],
  ])('are joined %s, and all their frames count', (_, arrange) => {
    const packets = fragment(datagrams(), 256, arrange);
    const octets = packets.reduce((sum, packet) => sum + packet.wireLength + 4, 0);
    expect(decoded(packets).results).toMatchObject([
      { frames: packets.length, octets, transport: { payload: payloadOf(0) } },
    ]);
  });

  test.each([0, 50, ms(9)])('that a mirror port repeats after %d µs all count, and are read once', (lag) => {
    const s = new Scenario();
    s.udp({ ipv6 }).query('example.com').after(ms(20)).answer();
    for (const arrange of [undefined, (pieces: Buffer[]) => pieces.toReversed()]) {
      const packets = duplicate(fragment(s, 16, arrange), lag);
      const { results, decoder } = decoded(packets);
      expect(results.reduce((sum, { frames }) => sum + frames, 0)).toBe(packets.length);
      expect(decoder.reassembler.size).toBe(0);
      const measured = measure(packets, { tables: [] });
      expect(measured.results).toMatchObject([{ outcome: 'success', time: ms(20), retries: 0 }]);
      expect(measured.anomalies).toEqual({});
      expect(measured.source.meterCounts.undecodedFrames.filter((count) => count > 0)).toHaveLength(0);
    }
  });

  test('that only share the id of a datagram just joined are no copies', () => {
    const pieces = [0, 1].flatMap((seed) => {
      const s = new Scenario();
      s.udp({ ipv6 }).send(payloadOf(seed));
      return fragment(s, 512);
    });
    expect(payloads(decoded(pieces))).toEqual([payloadOf(0), payloadOf(1)]);
  });

  test('that come again after 10 ms are no copies', () => {
    const [first, last] = fragment(datagrams(), 512);
    const { source } = measure([first, last, { ...last, time: last.time + ms(11) }], { tables: [] });
    expect(source.meterCounts.undecodedFrames[FAULT_NAMES.indexOf('incomplete_datagram')]).toBe(1);
  });

  test('that overlap are joined', () => {
    const s = datagrams();
    const overlapping = [fragment(s, 600)[0], ...fragment(s, 256).slice(2)];
    expect(payloads(decoded(overlapping))).toEqual([payloadOf(0)]);
  });

  test('of two datagrams are kept apart', () => {
    const [a1, a2, b1, b2] = fragment(datagrams(2), 512);
    expect(payloads(decoded([a1, b1, b2, a2]))).toEqual([payloadOf(1), payloadOf(0)]);
  });

  test('cut by the snap length give the start of the payload and its whole length', () => {
    const headers = ipv6 ? 70 : 42;
    const [{ transport }] = decoded(snap(fragment(datagrams(), 512), headers + 30)).results;
    expect(transport).toMatchObject({ payload: payloadOf(0).slice(0, 30), length: 1000 });
  });

  test('that stay incomplete are given up and still counted', () => {
    const { results, abandoned, decoder } = decoded(fragment(datagrams(), 256, (pieces) => pieces.slice(1)));
    expect([results, abandoned]).toEqual([[], []]);
    decoder.reassembler.expire(seconds(61));
    expect(abandoned).toMatchObject([{ frames: 3 }]);
    expect(decoder.reassembler.size).toBe(0);
  });

  test('in a flood stay within the budget, and leave room for a whole datagram', () => {
    const pieces = fragment(datagrams(500), 512);
    const flood = pieces.filter((_, index) => index % 2 === 0 || index === pieces.length - 1);
    const outcome = decoded(flood, 20_000);
    expect(outcome.decoder.reassembler.size).toBeLessThanOrEqual(20_000);
    expect(outcome.decoder.reassembler.evictions).toBeGreaterThan(450);
    expect(payloads(outcome)).toEqual([payloadOf(499)]);
  });
});
