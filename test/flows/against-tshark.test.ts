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
    const all = measure(packets).transactions.flatMap(({ session, rtm }) => (rtm ? { ...session, rtm } : []));
    const connections = new Map(
      all.map((each) => [`${each.client} ${each.clientPort} ${each.protocol.name}`, each]),
    );
    const ours = [...connections.values()].filter(({ protocol }) => protocol.name === 'http');
    const theirs = tshark(packets, ['tcp.analysis.initial_rtt'], { filter: 'http.request && tcp.seq == 1' });
    expect(ascending(ours.map(({ rtm }) => rtm.roundTrip))).toEqual(
      ascending(theirs.map((row) => microsOf(row['tcp.analysis.initial_rtt']))),
    );
  });
});

test('mixed traffic gives the same transactions when tunnelled, fragmented and mirrored twice', () => {
  const tunnelled = traffic.fragment(traffic.encapsulate(packets, 'vxlan'), 1000);
  expect(resultsOf(traffic.duplicate(traffic.relink(tunnelled, 'sll2'), 0))).toEqual(resultsOf(packets));
});
