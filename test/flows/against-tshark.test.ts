import * as traffic from '../../src/synthetic';
import { DEMO_TROUBLES, demoPackets, seconds } from '../../src/synthetic';
import { measure, resultsOf } from '../support/measure';
import { describeWithPeers } from '../support/peers';
import { microsOf, tshark } from '../support/tshark';

const { from } = DEMO_TROUBLES.slowLink;
const packets = demoPackets(from, from + seconds(10));
const ascending = (values: number[]) => values.toSorted((a, b) => a - b);

describeWithPeers(['tshark'], 'on mixed traffic with loss, tshark agrees about', () => {
  const timesOf = (name: string) =>
    ascending(
      resultsOf(packets).flatMap(({ application, time }) => (application === name ? (time ?? []) : [])),
    );

  test.each([
    ['dns', 'dns.time', []],
    // Without reassembly, tshark times a response by its first segment.
    ['http', 'http.time', ['-o', 'tcp.desegment_tcp_streams:FALSE']],
  ])('every %s response time', (application, field, args) => {
    const theirs = tshark(packets, [field], { filter: `${field} && !tcp.analysis.retransmission`, args });
    expect(theirs.length).toBeGreaterThan(100);
    expect(timesOf(application)).toEqual(ascending(theirs.map((row) => microsOf(row[field]))));
  });

  test('the round trip of every HTTP connection', () => {
    const ours: number[] = [];
    class Listener {
      connected({ session, clientRoundTrip, serverRoundTrip }) {
        if (session.protocol.name === 'http') ours.push(clientRoundTrip + serverRoundTrip);
      }
    }
    measure(packets, { tables: [Listener] });
    const theirs = tshark(packets, ['tcp.analysis.initial_rtt'], { filter: 'http.request && tcp.seq == 1' });
    expect(ascending(ours)).toEqual(
      ascending(theirs.map((row) => microsOf(row['tcp.analysis.initial_rtt']))),
    );
  });

  test('the round trip of every HTTP connection that had a whole response', () => {
    const whole = measure(packets).transactions.filter(
      ({ session, account }) => session.protocol.name === 'http' && account,
    );
    const ours = new Map(
      whole.map(({ session, rtm }) => [`${session.client} ${session.clientPort}`, rtm?.roundTrip]),
    );
    const fields = ['ip.src', 'ipv6.src', 'tcp.srcport', 'tcp.analysis.initial_rtt'];
    const theirs = tshark(packets, fields, { filter: 'http.request && tcp.seq == 1' }).map(
      (row) => [`${row[fields[0]] || row[fields[1]]} ${row[fields[2]]}`, microsOf(row[fields[3]])] as const,
    );
    expect(ours.size).toBeGreaterThan(0.95 * theirs.length);
    expect(ours).toEqual(new Map(theirs.filter(([connection]) => ours.has(connection))));
  });
});

test('mixed traffic gives the same transactions when tunnelled, fragmented and mirrored twice', () => {
  const tunnelled = traffic.fragment(traffic.encapsulate(packets, 'vxlan'), 1000);
  expect(resultsOf(traffic.duplicate(traffic.relink(tunnelled, 'sll2'), 0))).toEqual(resultsOf(packets));
});
