import { demoPackets, encapsulate, fragment, Scenario, seconds } from '../../src/synthetic';
import { describeWithPeers } from '../support/peers';
import { tshark } from '../support/tshark';
import { arcs, startProbe } from './probe';

const BROADCAST = 'ff:ff:ff:ff:ff:ff';

function mixedTraffic() {
  const sizes = new Scenario().at(seconds(8));
  for (const length of [20, 60, 61, 123, 124, 251, 252, 507, 508, 1019, 1020, 1514, 1515, 9000])
    sizes.frame({ length });
  sizes
    .frame({ to: '01:80:c2:00:00:00', type: 46 })
    .frame({ from: '02:00:00:00:00:07', to: '02:00:00:00:00:07' });
  sizes.udp({ server: 'ff02::fb', port: 5353 }).send(Buffer.alloc(90));
  sizes.udp({ client: '10.0.0.9', server: '10.0.0.9' }).query('example.com').answer();
  const large = new Scenario().at(seconds(9));
  large.udp({ vlan: 7, port: 4000 }).send(Buffer.alloc(1400)).reply(Buffer.alloc(1300));
  const tunnelled = new Scenario().at(seconds(10));
  tunnelled.tcp().request('GET /').respond(200).close();
  return [
    ...demoPackets(0, seconds(7)),
    ...sizes,
    ...fragment(large, 576),
    ...encapsulate(tunnelled, 'vxlan'),
  ];
}

describeWithPeers(['tshark'], 'RMON beside tshark', () => {
  const packets = mixedTraffic();
  const probe = startProbe({ rmon: { history: [{ index: 5, interval: '2s' }] } });
  const { manager } = probe;
  let frames: { from: string; to: string; octets: number; isGroup: boolean; time: number }[];
  type Seen = (typeof frames)[number];

  function tally(keyOf: (frame: Seen) => string, amount: (frame: Seen) => number = () => 1) {
    const totals: Record<string, number> = {};
    for (const frame of frames)
      if (amount(frame) > 0) totals[keyOf(frame)] = (totals[keyOf(frame)] ?? 0) + amount(frame);
    return totals;
  }
  const octets = (frame: Seen) => frame.octets;
  const broadcast = (frame: Seen) => Number(frame.to === BROADCAST);
  const multicast = (frame: Seen) => Number(frame.isGroup && frame.to !== BROADCAST);
  const counted = (name: string) =>
    Object.fromEntries(
      manager.entries(name).flatMap(([index, value]) => (Number(value) > 0 ? [[index, Number(value)]] : [])),
    );

  beforeAll(() => {
    const fields = ['eth.src', 'eth.dst', 'eth.dst.ig', 'frame.len', 'frame.time_epoch'] as const;
    frames = tshark(packets, fields, { args: ['-E', 'occurrence=f'] }).map((row) => ({
      from: row['eth.src'],
      to: row['eth.dst'],
      isGroup: ['1', 'True'].includes(row['eth.dst.ig']),
      octets: Math.max(Number(row['frame.len']), 60) + 4,
      time: Number(row['frame.time_epoch']),
    }));
    probe.feed(packets);
    probe.source.finish();
  });

  test('etherStats has the same totals and sizes', () => {
    const row = () => '1';
    expect(frames.length).toBeGreaterThan(500);
    expect(counted('etherStatsPkts')).toEqual(tally(row));
    expect(counted('etherStatsHighCapacityOctets')).toEqual(tally(row, octets));
    expect(counted('etherStatsBroadcastPkts')).toEqual(tally(row, broadcast));
    expect(counted('etherStatsMulticastPkts')).toEqual(tally(row, multicast));
    for (const range of ['64', '65to127', '128to255', '256to511', '512to1023', '1024to1518']) {
      const [shortest, longest = shortest] = range.split('to').map(Number);
      const expected = tally(row, (frame) => Number(frame.octets >= shortest && frame.octets <= longest));
      expect(counted(`etherStatsPkts${range}Octets`)).toEqual(expected);
      expect(counted(`etherStatsHighCapacityPkts${range}Octets`)).toEqual(expected);
    }
  });

  test('each sample of the history has the frames of its two seconds', () => {
    const sample = ({ time }: Seen) => `5.${Math.floor(time / 2) - Math.floor(frames[0].time / 2) + 1}`;
    expect(counted('etherHistoryPkts.5')).toEqual(tally(sample));
    expect(counted('etherHistoryHighCapacityOctets.5')).toEqual(tally(sample, octets));
    expect(counted('etherHistoryBroadcastPkts.5')).toEqual(tally(sample, broadcast));
    expect(counted('etherHistoryMulticastPkts.5')).toEqual(tally(sample, multicast));
  });

  test('each host has sent and received the same', () => {
    const sender = ({ from }: Seen) => `1.${arcs(from)}`;
    const receiver = ({ to }: Seen) => `1.${arcs(to)}`;
    expect(counted('hostOutPkts')).toEqual(tally(sender));
    expect(counted('hostHighCapacityOutOctets')).toEqual(tally(sender, octets));
    expect(counted('hostOutBroadcastPkts')).toEqual(tally(sender, broadcast));
    expect(counted('hostOutMulticastPkts')).toEqual(tally(sender, multicast));
    expect(counted('hostHighCapacityInPkts')).toEqual(tally(receiver));
    expect(counted('hostInOctets')).toEqual(tally(receiver, octets));
    expect(manager.get('hostControlTableSize.1')).toBe(
      new Set(frames.flatMap(({ from, to }) => [from, to])).size,
    );
  });

  test('so has each pair, in both orders', () => {
    expect(counted('matrixSDPkts')).toEqual(tally(({ from, to }) => `1.${arcs(from)}.${arcs(to)}`));
    expect(counted('matrixDSHighCapacityOctets')).toEqual(
      tally(({ from, to }) => `1.${arcs(to)}.${arcs(from)}`, octets),
    );
  });

  test('the metrics agree with SNMP', async () => {
    const scrape = await probe.scrape();
    expect(scrape.sum('rmon_link_frames_total', { direction: 'in' })).toBe(
      manager.get('mediaIndependentInPkts.1'),
    );
    expect(scrape.sum('rmon_link_bytes_total')).toBe(manager.get('etherStatsOctets.1'));
    expect(
      scrape.sum('rmon_link_broadcast_frames_total')! + scrape.sum('rmon_link_multicast_frames_total')!,
    ).toBe(manager.get('mediaIndependentInNUCastPkts.1'));
    expect(scrape.sum('rmon_link_frame_size_bytes_bucket', { le: '64' })).toBe(
      manager.get('etherStatsPkts64Octets.1'),
    );
  });
});
