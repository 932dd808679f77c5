import { TcpEvent } from '../../src/records/events';
import * as traffic from '../../src/synthetic';
import {
  forwarded,
  ms,
  onLoopback,
  type Packet,
  type Packets,
  relink,
  Scenario,
  seconds,
} from '../../src/synthetic';
import { measure, resultsOf } from '../support/measure';

const LATER = { until: seconds(100) };
const V4 = {
  client: '10.0.0.1',
  host: '10.0.1.1',
  gateway: '172.17.0.1',
  container: '172.17.0.2',
  local: '127.0.0.1',
};
const V6 = {
  client: '2001:db8::1',
  host: '2001:db8:1::1',
  gateway: 'fd00::1',
  container: 'fd00::2',
  local: '::1',
};
const FAMILIES = [V4, V6].map((addresses) => ({ ...addresses, ipv6: addresses === V6 }));

function measured(packets: Packets, flows = {}) {
  const { source, results, transactions, tcpEvents } = measure(packets, {
    ...LATER,
    tables: [],
    config: { flows: { max_flows: 1024, ...flows } },
  });
  const verdicts = transactions.map(({ account, slowness }) => ({ account, slowness }));
  return { results, verdicts, transactions, tcpEvents, counts: source.meterCounts };
}

/** A connection that loses a segment, then a query that is sent twice. */
function exchanges(options: traffic.EndOptions & traffic.TcpOptions) {
  const s = new Scenario();
  const conn = s.tcp({ clientRtt: ms(30), serverRtt: ms(2), ...options });
  conn
    .request()
    .after(ms(250))
    .retransmit()
    .acknowledged()
    .after(ms(40))
    .respond(200, { body: 5000 })
    .acknowledged();
  conn.after(ms(10)).request().after(ms(1400)).respond().acknowledged().close();
  s.at(seconds(2)).udp(options).query().after(seconds(1)).repeat().after(ms(7)).answer();
  return s.packets();
}

describe.each(FAMILIES)('a host that forwards from $client', ({ ipv6, client, host, gateway, container }) => {
  const dnat = { server: container, port: 8053 };
  const kinds = [
    ['routing', {}, host],
    ['DNAT', dnat, container],
    ['masquerading', { client: gateway }, host],
    ['DNAT and masquerading', { ...dnat, client: gateway }, container],
  ] as const;

  describe.each(['sll', 'sll2'] as const)('seen with %s', (link) => {
    test.each(kinds)(
      'by %s gives what one interface would, between the real ends',
      (_, translation, server) => {
        const packets = exchanges({ ipv6 });
        const once = measured(relink(packets, link));
        const all = measured(forwarded(packets, translation, { link }));
        expect(once.results).toMatchObject([
          { retries: 1 },
          { time: ms(1400) },
          { time: ms(1007), retries: 1 },
        ]);
        expect(all.results).toEqual(once.results.map((result) => ({ ...result, client, server })));
        expect(all.tcpEvents).toEqual(once.tcpEvents);
        expect(all.verdicts).toEqual(once.verdicts);
        expect(all.verdicts.slice(0, 2)).toMatchObject([
          { account: expect.anything() },
          { slowness: expect.anything() },
        ]);
        expect(all.transactions[0].roundTrips).toEqual({ client: ms(30), server: ms(2) });
        expect(all.counts).toMatchObject({
          flows: 2,
          repeatedFrames: 2 * packets.length,
          duplicateFrames: 0,
        });
      },
    );
  });

  test('is followed from the middle of a connection, whoever speaks first', () => {
    const s = new Scenario();
    s.tcp({ ipv6, handshake: false }).ack('server').after(ms(1)).request().after(ms(9)).respond();
    const { results, counts } = measured(forwarded(s, { ...dnat, client: gateway, clientPort: 999 }));
    expect(results).toMatchObject([{ client, server: container, time: ms(9) }]);
    expect(counts.flows).toBe(1);
  });

  test('keeps two clients apart that send the same bytes at the same time', () => {
    const s = new Scenario();
    for (const name of [client, `${client}1`]) {
      s.tcp({ client: name }).request().after(ms(5)).respond();
      s.udp({ client: name }).query().after(ms(5)).answer();
    }
    const { results } = measured(forwarded(s, { ...dnat, client: gateway }));
    expect(results.map((each) => `${each.client} ${each.outcome}`).sort()).toEqual(
      [client, client, `${client}1`, `${client}1`].map((name) => `${name} success`),
    );
  });

  test('counts a fragmented datagram once', () => {
    const s = new Scenario();
    s.udp({ ipv6 }).query().after(ms(3)).answer();
    const pieces = traffic
      .fragment(s, 16)
      .map((piece, index) => ({ ...piece, time: piece.time + 50 * index }));
    const { results, counts } = measured(forwarded(pieces, { server: container }));
    expect(results).toMatchObject([{ server: container, outcome: 'success', retries: 0 }]);
    expect(counts.repeatedFrames).toBe(2 * pieces.length);
  });
});

test('a packet that waits in the host for 300 ms is no retransmission', () => {
  const s = new Scenario();
  s.tcp({ clientRtt: ms(310), serverRtt: ms(310) })
    .request()
    .after(ms(320))
    .respond()
    .acknowledged();
  const { results, tcpEvents } = measured(forwarded(s, { server: V4.container }, { lag: ms(300) }));
  expect({ results, tcpEvents }).toMatchObject({ results: [{ time: ms(320) }], tcpEvents: [] });
});

test('a segment that leaves in smaller pieces than it came in is no retransmission', () => {
  const sent = (mss: number) => {
    const s = new Scenario();
    s.tcp({ mss }).request().after(ms(5)).respond(200, { body: 9000 }).after(ms(1)).acknowledged();
    return forwarded(s, { server: V4.container });
  };
  const isLeavingResponse = ({ bytes, from, time }: Packet) =>
    from === 'server' && bytes[10] === 4 && time > ms(4);
  const pieces = sent(1000).filter(isLeavingResponse);
  const { results, tcpEvents } = measured(
    traffic.inTimeOrder([...traffic.drop(sent(20_000), isLeavingResponse), ...pieces]),
  );
  expect(pieces).toHaveLength(10);
  expect({ results, tcpEvents }).toMatchObject({ results: [{ outcome: 'success' }], tcpEvents: [] });
});

test('a bridge may show a packet between the translation of its destination and that of its source', () => {
  const s = new Scenario();
  s.tcp().request().after(ms(5)).respond().close();
  const halfway = forwarded(s, { server: V4.container }, { lag: 10 }).filter(
    ({ bytes, from }) => from === 'client' && bytes.readInt32BE(4) === 3,
  );
  const whole = forwarded(s, { server: V4.container, client: V4.gateway });
  expect(measured(traffic.inTimeOrder([...whole, ...halfway])).results).toMatchObject([
    { client: V4.client, server: V4.container },
  ]);
});

test('a request is read before an answer that comes in another flow', () => {
  const dhcp = (operation: number, type: number) =>
    traffic.bytes([operation, 1, 6], traffic.zeros(233), traffic.hex('63825363 3501'), [type, 0xff]);
  for (const server of ['255.255.255.255', V4.host]) {
    const s = new Scenario();
    s.udp({ client: '0.0.0.0', server, clientPort: 68, port: 67 }).send(dhcp(1, 3));
    s.after(ms(2)).udp({ clientPort: 68, port: 67 }).reply(dhcp(2, 5));
    expect(measured(relink(s, 'sll2')).results).toMatchObject([{ outcome: 'success', time: ms(2) }]);
  }
});

test('a rejection that quotes the translated query fails it at once', () => {
  const translation = { client: V4.gateway, server: V4.container };
  const [outside, inside] = [new Scenario(), new Scenario()];
  outside.udp().query();
  inside.udp(translation).query();
  outside.after(ms(1)).icmp().unreachable(inside.packets()[0]);
  expect(measured(forwarded(outside, translation)).results).toMatchObject([
    { application: 'dns', client: V4.client, server: V4.container, outcome: 'refused' },
  ]);
});

test('a connection on the ports of an earlier one may be sent to another container', () => {
  const packets = ['172.17.0.2', '172.17.0.3'].flatMap((server, round) => {
    const s = new Scenario().at(seconds(round));
    s.tcp({ initialSequence: 5000 * round })
      .request()
      .after(ms(5))
      .respond()
      .close();
    return forwarded(s, { server });
  });
  expect(measured(packets).results).toMatchObject([{ server: '172.17.0.2' }, { server: '172.17.0.3' }]);
});

test.each(['sll', 'sll2'] as const)(
  'queries that are alike in all but their ends stay apart with %s',
  (link) => {
    const s = new Scenario();
    // One client asks two servers, of which one relays the very same bytes to a third.
    s.udp({ ipv6: true, clientPort: 4000 }).query().after(ms(9)).answer();
    s.udp({ server: '2001:db8:1::2', clientPort: 4000, at: 10 }).query().after(ms(2)).answer();
    const relayed = new Scenario();
    relayed.udp({ client: V6.host, server: V6.container, at: 100 }).query().after(ms(5)).answer();
    const outward = [...relayed].map(
      (each) => ({ ...each, from: each.from === 'client' ? 'server' : 'client' }) as const,
    );
    const { results, counts } = measured(relink(traffic.inTimeOrder([...s, ...outward]), link));
    expect(results.map(({ time }) => time).sort()).toEqual([ms(2), ms(5), ms(9)]);
    expect(counts.repeatedFrames).toBe(0);
  },
);

test('translations stay within their limit, and go with their flows', () => {
  const s = new Scenario();
  for (let id = 0; id < 200; id++)
    s.after(id < 100 ? ms(1) : seconds(1))
      .udp()
      .query('a', { id })
      .after(100)
      .answer();
  const { results, counts } = measured(forwarded(s, { server: V4.container, client: V4.gateway }), {
    max_flows: 64,
  });
  expect(results.filter(({ outcome }) => outcome === 'success')).toHaveLength(200);
  const usage = counts.usage.find(({ name }) => name === 'translations')!;
  expect(usage.evictions).toBeGreaterThan(0);
  expect(usage.size).toBeLessThan(usage.capacity);
});

describe.each(FAMILIES)('loopback shows a redirected client $client', ({ ipv6, client, local }) => {
  const redirect = { server: local, port: 15_001 };

  test.each([true, false])('and the halves are joined (handshake: %s)', (handshake) => {
    const packets = exchanges({ ipv6, handshake });
    const { results, tcpEvents } = measured(onLoopback(packets, redirect));
    expect(results).toEqual(
      resultsOf(packets, LATER).map((result) => ({ ...result, client, server: local })),
    );
    expect(tcpEvents).toMatchObject([{ event: TcpEvent.Retransmission }]);
  });

  test('and a refusal is not left unanswered', () => {
    const s = new Scenario();
    s.tcp({ ipv6, handshake: false }).refused();
    expect(measured(onLoopback(s, redirect)).results).toMatchObject([{ outcome: 'refused' }]);
  });
});

describe("a container's resolver on loopback", () => {
  const ends = { client: '127.0.0.1', server: '127.0.0.11', clientPort: 40_000 };
  const outcomesOf = (packets: Packets) =>
    measured(packets).results.map(({ server, outcome }) => `${server} ${outcome}`);

  test('answers two queries from one port in either order, also on the interface lo', () => {
    const s = new Scenario();
    s.udp(ends).query('a', { id: 1 }).after(ms(8)).answer();
    s.after(10).udp(ends).query('a', { id: 2 }).after(ms(3)).answer();
    const cooked = onLoopback(s, { port: 38_211 });
    const ethernet = cooked.map((each) =>
      traffic.withBytes(each, traffic.bytes(traffic.zeros(12), [8, 0], each.bytes.subarray(20)), 1),
    );
    for (const packets of [cooked, ethernet])
      expect(measured(packets).results).toMatchObject([{ time: ms(8) }, { time: ms(3) }]);
  });

  test('does not answer for a dead one that got the same query', () => {
    const s = new Scenario();
    s.udp(ends).query().after(ms(8)).answer();
    s.after(10)
      .udp({ ...ends, server: '127.0.0.12' })
      .query();
    expect(outcomesOf(onLoopback(s, { port: 38_211 }))).toEqual(['127.0.0.11 success', '127.0.0.12 timeout']);
  });

  test('is not confused with a stranger that sends to the same port', () => {
    const s = new Scenario();
    s.udp({ ...ends, port: 8125 }).send('count:1|c');
    s.after(ms(1))
      .udp({ ...ends, port: 9000 })
      .reply('count:2|c');
    expect(measured(onLoopback(s, {})).counts.flows).toBe(2);
  });
});

test('duplicate ACKs that a host forwards are not taken for copies from a mirror port', () => {
  const s = new Scenario();
  s.tcp({ ipv6: true }).reply('a').after(ms(1)).ack('client').after(ms(1)).ack('client');
  expect(measured(forwarded(s)).counts).toMatchObject({ duplicateFrames: 0, repeatedFrames: 12 });
});

test('identical resets without an IP id are not taken for copies from a mirror port', () => {
  const s = new Scenario();
  s.tcp({ ipv6: true }).reset('server').after(20).reset('server').after(20).reset('server');
  expect(measured(s).counts.duplicateFrames).toBe(0);
});
