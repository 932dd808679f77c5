import {
  dnsOverTcp,
  dnsQuery,
  dnsResponse,
  duplicate,
  fragment,
  ms,
  Scenario,
  seconds,
  snap,
} from '../../src/synthetic';
import { measure, resultsOf } from '../support/measure';

const LATER = { until: seconds(60) };

describe('over UDP', () => {
  test.each([53, 8053])('a query is paired with its answer on port %i', (port) => {
    const s = new Scenario();
    s.udp({ port, ipv6: true }).query('example.com', { type: 'AAAA' }).after(ms(12)).answer();
    expect(resultsOf(s)).toMatchObject([
      { application: 'dns', server: '2001:db8:1::1', operation: 'AAAA', outcome: 'success', time: ms(12) },
    ]);
  });

  test.each([
    ['NXDOMAIN', 'success'],
    ['SERVFAIL', 'server_error'],
    ['REFUSED', 'server_error'],
  ] as const)('%s is a %s', (rcode, outcome) => {
    const s = new Scenario();
    s.udp().query().after(ms(3)).answer({ rcode });
    const { results, transactions } = measure(s);
    expect(results).toMatchObject([{ outcome, time: ms(3) }]);
    expect(transactions[0].status).toBe(rcode);
  });

  test('another question under the same id is no retry, and gets its own answer', () => {
    const s = new Scenario();
    const [a, aaaa] = [{ id: 7 }, { id: 7, type: 'AAAA' }] as const;
    const udp = s.udp().query('x.test', a).after(ms(1)).query('x.test', aaaa).query('y.test', a);
    udp.after(ms(2)).reply(dnsResponse('Y.TEST', a)).after(ms(2)).reply(dnsResponse('x.test', a));
    udp.after(ms(100)).query('x.test', aaaa).after(ms(3)).answer();
    expect(resultsOf(s, LATER)).toMatchObject([
      { operation: 'A', time: ms(5), retries: 0 },
      { operation: 'AAAA', time: ms(107), retries: 1 },
      { operation: 'A', time: ms(2), retries: 0 },
    ]);
  });

  test('queries without a checksum or an IP id that differ only at their end are no copies', () => {
    const s = new Scenario();
    const name = Array(3).fill('x'.repeat(50)).join('.');
    s.udp({ ipv6: true }).query(name, { id: 7 }).query(name, { id: 7, type: 'AAAA' });
    const packets = [...s];
    for (const { bytes } of packets) bytes.writeUInt16BE(0, 14 + 40 + 6);
    expect(resultsOf(packets).map(({ operation }) => operation)).toEqual(['A', 'AAAA']);
  });

  test('answers pair by id, in any order, and never across clients or ports', () => {
    const s = new Scenario();
    s.udp({ clientPort: 4000 })
      .query('a')
      .query('b')
      .after(ms(1))
      .answer()
      .after(ms(1))
      .reply(dnsResponse('a'));
    s.udp({ clientPort: 4001 }).query('a').after(ms(3)).answer();
    s.udp({ clientPort: 4000, client: '10.0.0.2' }).query('a').after(ms(4)).answer();
    expect(resultsOf(s).map(({ time }) => time)).toEqual([2, 1, 3, 4].map(ms));
  });

  test('two servers may ask each other from port 53, with one id', () => {
    const s = new Scenario();
    s.udp({ clientPort: 53 })
      .query()
      .reply(dnsQuery())
      .after(ms(1))
      .send(dnsResponse())
      .after(ms(1))
      .answer();
    expect(resultsOf(s)).toMatchObject([
      { server: '10.0.1.1', time: ms(2) },
      { server: '10.0.0.1', time: ms(1) },
    ]);
  });

  test.each([false, true])('a repeat within 5 s is a retry, timed from the first (IPv6: %s)', (ipv6) => {
    const s = new Scenario();
    s.udp({ ipv6 }).query().after(seconds(1)).repeat().after(seconds(3)).repeat().after(ms(5)).answer();
    expect(resultsOf(s)).toMatchObject([{ retries: 2, time: ms(4005) }]);
    expect(resultsOf(duplicate(s, 30))).toEqual(resultsOf(s));
  });

  test('a later repeat is a new request, and the old one a timeout', () => {
    const s = new Scenario();
    s.udp().query().after(seconds(3)).repeat().after(seconds(3)).repeat().after(ms(5)).answer();
    expect(resultsOf(s)).toMatchObject([
      { outcome: 'timeout', retries: 1 },
      { outcome: 'success', retries: 0, time: ms(5) },
    ]);
  });

  test('a second answer pairs with nothing, and an answered id may be used again', () => {
    const s = new Scenario();
    s.udp().query().after(ms(2)).answer().after(ms(20)).answer().after(ms(20)).repeat().after(ms(3)).answer();
    const { results, anomalies } = measure(s);
    expect(results).toMatchObject([{ time: ms(2) }, { time: ms(3), retries: 0 }]);
    expect(anomalies).toEqual({ 'dns orphan_response': 1 });
  });

  test('an unanswered query times out, unless the capture ends first', () => {
    const s = new Scenario();
    s.udp().query();
    s.udp({ at: seconds(20) }).query();
    expect(resultsOf(s, { until: seconds(31) })).toMatchObject([
      { outcome: 'timeout' },
      { outcome: 'unfinished' },
    ]);
  });

  test('a query quoted in an ICMP error is no retry', () => {
    const s = new Scenario();
    s.udp().query();
    s.icmp({ at: ms(50) }).unreachable(s.packets()[0]);
    expect(resultsOf(s, LATER)).toMatchObject([{ application: 'dns', outcome: 'refused', retries: 0 }]);
  });

  test.each([
    ['mDNS', '224.0.0.251', 5353],
    ['LLMNR', '224.0.0.252', 5355],
    ['unicast mDNS', '10.0.1.1', 5353],
  ])('%s is not DNS', (_, server, port) => {
    const s = new Scenario();
    s.udp({ server, port }).query('printer.local');
    expect(resultsOf(s, LATER)).toEqual([]);
  });

  test('a fragmented answer, or one cut after its header, still counts', () => {
    const s = new Scenario();
    s.udp()
      .query()
      .after(ms(9))
      .answer({ addresses: Array(150).fill('192.0.2.7') });
    expect(resultsOf(fragment(s, 1480))).toMatchObject([{ outcome: 'success', time: ms(9) }]);
    expect(resultsOf(snap(s, 54))).toMatchObject([{ outcome: 'success', time: ms(9) }]);
  });

  test('other bytes on port 53 are no request', () => {
    const s = new Scenario();
    s.udp().send('').send('short').send('this is not a DNS message at all').query().after(ms(1)).answer();
    expect(resultsOf(s, LATER)).toMatchObject([{ outcome: 'success' }]);
  });
});

describe('over TCP', () => {
  const query = (id: number) => dnsQuery('example.com', { id, type: 'TXT' });
  const answer = (id: number, records = 0) =>
    dnsResponse('example.com', { id, type: 'TXT', addresses: Array(records).fill('192.0.2.7') });

  test.each([53, 8053])('queries share a segment, and answers come in any order, on port %i', (port) => {
    const s = new Scenario();
    const conn = s.tcp({ port }).send(dnsOverTcp(query(1), query(2), query(3)));
    conn.after(ms(5)).reply(dnsOverTcp(answer(3), answer(1)));
    conn
      .after(ms(5))
      .reply(dnsOverTcp(answer(2, 200)), { gap: ms(1) })
      .close();
    expect(resultsOf(s)).toMatchObject(
      [
        [5, 5],
        [10, 12],
        [5, 5],
      ].map(([time, span]) => ({ application: 'dns', time: ms(time), span: ms(span) })),
    );
  });

  test('the length prefix may travel alone', () => {
    const s = new Scenario();
    const apart = { cuts: [2], gap: ms(1) };
    s.tcp({ port: 53 })
      .send(dnsOverTcp(query(1)), apart)
      .after(ms(5))
      .reply(dnsOverTcp(answer(1)), apart);
    expect(resultsOf(s)).toMatchObject([{ operation: 'TXT', time: ms(5), span: ms(7) }]);
  });

  test('a zone transfer in many messages is one response, and none of them an orphan', () => {
    const s = new Scenario();
    const part = dnsOverTcp(
      dnsResponse('example.com', { type: 252, addresses: Array(50).fill('192.0.2.7') }),
    );
    const conn = s.tcp({ port: 53 }).send(dnsOverTcp(dnsQuery('example.com', { type: 252 })));
    conn.after(ms(5)).reply(part).after(ms(5)).reply(part).after(ms(5)).reply(part).close();
    const { results, anomalies } = measure(s);
    expect(results).toMatchObject([{ operation: 'AXFR', outcome: 'success', time: ms(5) }]);
    expect(anomalies).toEqual({});
  });

  test('an answer that the probe missed is no timeout, and the next is measured', () => {
    const s = new Scenario();
    const conn = s.tcp({ port: 53 }).send(dnsOverTcp(query(1)));
    conn
      .after(ms(5))
      .reply(dnsOverTcp(answer(1, 200)), { lose: [0] })
      .acknowledged();
    conn
      .after(ms(5))
      .send(dnsOverTcp(query(2)))
      .after(ms(7))
      .reply(dnsOverTcp(answer(2)));
    expect(resultsOf(s, LATER)).toMatchObject([
      { outcome: 'abandoned' },
      { outcome: 'success', time: ms(7) },
    ]);
  });
});
