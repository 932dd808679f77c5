import { encapsulate, fragment, ms, type Packets, Random, Scenario } from '../../src/synthetic';
import { topConversations, topHosts, topProtocols } from '../../src/tables/rmon2/top';
import { Address } from '../../src/util/address';
import { describeWithPeers } from '../support/peers';
import { tshark } from '../support/tshark';
import { LOCAL, startProbe } from './probe';

function mixedTraffic() {
  const s = new Scenario();
  const random = new Random(4);
  for (let i = 0; i < 150; i++) {
    const ipv6 = random.chance(0.3);
    const host = (network: number, count: number) =>
      ipv6
        ? `2001:db8:${network}::${random.between(1, count)}`
        : `10.0.${network}.${random.between(1, count)}`;
    const ends = {
      client: host(1, 9),
      server: host(random.pick([1, 2]), 3),
      vlan: random.pick([undefined, 7, 900]),
    };
    s.after(ms(40));
    random.pick<() => unknown>([
      () =>
        s
          .tcp(ends)
          .request('GET /')
          .after(ms(900))
          .respond(200, { body: random.between(0, 9000) })
          .close(),
      () => s.udp(ends).query('example.com').after(ms(3)).answer(),
      () => s.udp({ ...ends, port: 40_000 }).send(Buffer.alloc(random.between(0, 1200))),
      () => s.icmp(ends).echo().after(ms(1)).echoReply(),
      () => s.arp({ vlan: ends.vlan }),
    ])();
  }
  return s.packets();
}

/** Wireshark's view of each frame: its innermost addresses, and its octets with padding and FCS. */
function framesOf(packets: Packets) {
  const fields = [
    'frame.len',
    'frame.protocols',
    'ip.src',
    'ip.dst',
    'ipv6.src',
    'ipv6.dst',
    'vlan.id',
  ] as const;
  return tshark(packets, fields).map((row) => {
    const layers = row['frame.protocols'].split('vxlan').at(-1)!.split(':');
    const ip = layers.findLast((layer) => layer === 'ip' || layer === 'ipv6') as 'ip' | 'ipv6' | undefined;
    return {
      layers,
      ip,
      sender: ip && row[`${ip}.src`].split(',').at(-1),
      receiver: ip && row[`${ip}.dst`].split(',').at(-1),
      vlan: row['vlan.id'] || 'untagged',
      bytes: Math.max(Number(row['frame.len']), 60) + 4,
    };
  });
}

type Frame = ReturnType<typeof framesOf>[number];

function bytesBy(frames: Frame[], keyOf: (frame: Frame) => string | undefined) {
  const totals: Record<string, number> = {};
  for (const frame of frames) {
    const key = keyOf(frame);
    if (key) totals[key] = (totals[key] ?? 0) + frame.bytes;
  }
  return totals;
}

const nonZero = (values: Record<string, unknown>) =>
  Object.fromEntries(Object.entries(values).flatMap(([key, value]) => (value ? [[key, Number(value)]] : [])));

function arcs(address: string) {
  const bytes = Address.parse(address)!.toBytes();
  return [bytes.length, ...bytes].join('.');
}

const network = ({ ip }: Frame) => `1.0.${LOCAL[ip!]}`;

describeWithPeers(['tshark'], 'beside tshark', () => {
  describe.each([
    ['plain frames', () => mixedTraffic()],
    ['fragments', () => fragment(mixedTraffic(), 600)],
    [
      'a tunnel',
      () =>
        encapsulate(
          mixedTraffic().filter(({ bytes }) => !bytes.includes(Buffer.from('080600010800', 'hex'))),
          'vxlan',
        ),
    ],
  ])('with %s', (_, make) => {
    const packets = make();
    const frames = framesOf(packets);
    const probe = startProbe();
    probe.play(packets);
    const sent = bytesBy(frames, ({ sender }) => sender);
    const received = bytesBy(frames, ({ receiver }) => receiver);
    const between = bytesBy(frames, ({ ip, sender, receiver }) => ip && `${sender} ${receiver}`);

    test('hosts equal tshark in the metrics, SNMP and the report', () => {
      expect(Object.keys(sent).length).toBeGreaterThan(15);
      expect(nonZero(probe.series('rmon_host_sent_bytes_total'))).toEqual(sent);
      expect(nonZero(probe.series('rmon_host_received_bytes_total'))).toEqual(received);
      expect(nonZero(probe.manager.walk('nlHostHighCapacityInOctets'))).toEqual(
        bytesBy(frames, (frame) => frame.ip && `${network(frame)}.${arcs(frame.receiver!)}`),
      );
      const totals = Object.keys({ ...sent, ...received }).map(
        (host) => (sent[host] ?? 0) + (received[host] ?? 0),
      );
      const top = topHosts(probe.source, 5);
      expect(top.map((row) => row.sent.bytes + row.received.bytes)).toEqual(
        totals.sort((a, b) => b - a).slice(0, 5),
      );
      expect(top[0].sent.bytes).toBe(sent[top[0].host]);
    });

    test('conversations equal tshark, in both orders', () => {
      const indexed = (first: 'sender' | 'receiver', second: 'sender' | 'receiver') =>
        bytesBy(
          frames,
          (frame) => frame.ip && `${network(frame)}.${arcs(frame[first]!)}.${arcs(frame[second]!)}`,
        );
      expect(nonZero(probe.series('rmon_conversation_bytes_total'))).toEqual(between);
      expect(probe.manager.walk('nlMatrixSDOctets')).toEqual(indexed('sender', 'receiver'));
      expect(probe.manager.walk('nlMatrixDSOctets')).toEqual(indexed('receiver', 'sender'));
      expect(probe.manager.get('hlMatrixControlNlInserts.1')).toBe(2 * Object.keys(between).length);
      for (const row of topConversations(probe.source, 10))
        expect(row.sent.bytes).toBe(between[`${row.host} ${row.peer}`]);
    });
  });

  test('protocols and VLANs equal tshark', () => {
    const packets = mixedTraffic();
    const frames = framesOf(packets);
    const probe = startProbe();
    probe.play(packets);
    // Every TCP connection is HTTP, and its bare segments belong to it too.
    const names = { tcp: 'tcp http', dns: 'udp dns', udp: 'udp udp', icmp: 'icmp icmp', icmpv6: 'icmp icmp' };
    const protocols = bytesBy(frames, ({ ip, layers }) => {
      const name = Object.entries(names).find(([layer]) => layers.includes(layer))?.[1];
      return ip ? `${ip === 'ip' ? 'ipv4' : ip} ${name}` : 'arp none arp';
    });
    expect(Object.keys(protocols)).toHaveLength(9);
    expect(nonZero(probe.series('rmon_protocol_bytes_total'))).toEqual(protocols);
    expect(topProtocols(probe.source, 1)[0]).toMatchObject({
      application: 'http',
      bytes: protocols['ipv4 tcp http'],
    });
    expect(nonZero(probe.series('rmon_vlan_bytes_total'))).toEqual(bytesBy(frames, ({ vlan }) => vlan));

    const ofLayer = (...layers: string[]) =>
      bytesBy(frames, (frame) => (layers.every((layer) => frame.layers.includes(layer)) ? 'all' : undefined))
        .all;
    expect(probe.manager.walk('protocolDistStatsOctets')).toMatchObject({
      '1.1': ofLayer(),
      '1.102054': ofLayer('arp'),
      [`1.${LOCAL.ip}`]: ofLayer('ip'),
      [`1.${LOCAL.ipv6}`]: ofLayer('ipv6'),
      [`1.${LOCAL.udp}`]: ofLayer('ip', 'udp'),
      [`1.${LOCAL.dns}`]: ofLayer('ip', 'dns'),
      '1.6100080': ofLayer('ipv6', 'tcp'),
    });
    const dnsSent = bytesBy(frames, (frame) =>
      frame.ip === 'ip' && frame.layers.includes('dns')
        ? `${network(frame)}.${arcs(frame.sender!)}.${LOCAL.dns}`
        : undefined,
    );
    expect(probe.manager.walk('alHostOutOctets')).toMatchObject(dnsSent);
  });
});
