import * as traffic from '../../src/synthetic';
import { ms, Scenario } from '../../src/synthetic';
import { describeWithPeers } from '../support/peers';
import { microsOf, tshark } from '../support/tshark';

const COMPLAINTS = '_ws.malformed || _ws.expert.severity >= warning';

/** An HTTP transaction of 40 ms and a DNS one of 5 ms, in each IP version. */
function exchanges(s = new Scenario()) {
  for (const ipv6 of [false, true]) {
    s.tcp({ ipv6 }).request('GET /').after(ms(40)).respond(200, { body: 100 }).acknowledged().close();
    s.udp({ ipv6 }).query().after(ms(5)).answer();
    s.after(ms(100));
  }
  return s;
}

describeWithPeers(['tshark'], 'tshark reads from the packet builder', () => {
  test('the times, markings and checksums of a scenario', () => {
    const s = new Scenario();
    const conn = s.tcp({
      clientRtt: ms(30),
      serverRtt: ms(7),
      vlan: 12,
      dscp: 46,
      initialSequence: 2 ** 32 - 20,
    });
    conn
      .request('POST /a', { body: 3000 })
      .after(ms(40))
      .respond(503, { chunks: [10, 2000] })
      .close();
    s.icmp({ at: ms(200) })
      .echo()
      .after(ms(3))
      .echoReply();
    s.icmp({ at: ms(300), ipv6: true })
      .echo()
      .after(ms(4))
      .echoReply();
    s.arp({ at: ms(400) });

    const fields = [
      'http.time',
      'http.response.code',
      'tcp.analysis.initial_rtt',
      'vlan.id',
      'ip.dsfield.dscp',
    ];
    const [response] = tshark(s, fields, { filter: 'http.response' });
    expect(Object.values(response).map(Number)).toEqual([0.04, 503, 0.037, 12, 46]);
    const others = tshark(s, ['icmp.resptime', 'icmpv6.resptime', 'arp.dst.proto_ipv4'], { filter: '!tcp' });
    expect(others.flatMap(Object.values).filter(Boolean)).toEqual(['3', '4', '10.0.1.1']);
    expect(tshark(s, ['frame.number'], { filter: COMPLAINTS })).toEqual([]);
  });

  test('each kind of TCP trouble', () => {
    const s = new Scenario();
    const conn = s.tcp().send('hello').after(ms(300)).retransmit().acknowledged();
    conn.after(ms(100)).keepAlive().after(ms(100)).zeroWindow('server');
    conn.reply('abcdef', { cuts: [2, 4], lose: [1] });
    const kinds = ['retransmission', 'keep_alive', 'zero_window', 'lost_segment'].map(
      (kind) => `tcp.analysis.${kind}`,
    );
    const flagged = tshark(s, kinds).flatMap((row, index) =>
      kinds.filter((kind) => row[kind]).map((kind) => [index + 1, kind]),
    );
    expect(flagged).toEqual([5, 7, 8, 10].map((frame, index) => [frame, kinds[index]]));
  });

  test('the same transactions through every link, tag, tunnel and fragmentation', () => {
    const s = new Scenario();
    const next = () => exchanges(s).takeBefore(Infinity);
    const variants = [
      ...traffic.LINK_NAMES.map((link) => traffic.relink(next(), link)),
      ...traffic.ENCAPSULATION_NAMES.flatMap((kind) => [
        traffic.encapsulate(next(), kind),
        traffic.encapsulate(next(), kind, 'v6'),
      ]),
      ...traffic.EXTENSION_NAMES.map((name) => traffic.extendIpv6(next(), name)),
      traffic.addIpv4Options(next(), 2),
      traffic.fragment(next(), 24),
      traffic.fragment(traffic.encapsulate(next(), 'vxlan'), 48),
    ];
    const rows = tshark(variants.flat(), ['http.time', 'dns.time'], { filter: 'http.time || dns.time' });
    expect(rows.map((row) => microsOf(row['http.time'] || row['dns.time']))).toEqual(
      variants.flatMap(() => [ms(5), ms(40), ms(5), ms(40)]),
    );
    expect(
      tshark(variants.flat(), ['frame.protocols', '_ws.expert.message'], { filter: COMPLAINTS }),
    ).toEqual([]);
  });

  test.each([
    ['pcap', traffic.toPcap, { bigEndian: false, nanoseconds: true }, '000001250'],
    ['pcap', traffic.toPcap, { bigEndian: true, nanoseconds: false }, '000001000'],
    ['pcapng', traffic.toPcapng, { bigEndian: true, nanoseconds: true }, '000001250'],
    ['pcapng', traffic.toPcapng, { bigEndian: false, nanoseconds: false }, '000001000'],
  ])('times and lengths from %s, case %#', (_, write, options, fraction) => {
    const packets = traffic.snap(new Scenario().frame({ at: 1.25, length: 101 }), 33);
    const [row] = tshark(write(packets, options), ['frame.time_epoch', 'frame.len', 'frame.cap_len']);
    expect(Object.values(row)).toEqual([`${traffic.START_SECONDS}.${fraction}`, '101', '33']);
  });
});
