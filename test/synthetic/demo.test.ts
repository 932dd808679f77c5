import {
  DEMO_CYCLE,
  DEMO_REPORT_READER,
  DEMO_SERVERS,
  DEMO_SUBNETS,
  DEMO_TROUBLES,
  demoPackets,
  ms,
  seconds,
} from '../../src/synthetic';
import { DemoSource } from '../../src/synthetic/demo-source';
import { describeWithPeers } from '../support/peers';
import { microsOf, tshark } from '../support/tshark';

const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];
const stretch = (from: number, length = seconds(4)) => demoPackets(from, from + length);

describeWithPeers(['tshark'], 'tshark sees in the demo', () => {
  test('a mix of well-formed protocols', () => {
    const rows = tshark(stretch(0, seconds(8)), [
      'frame.protocols',
      '_ws.expert.message',
      'tls.handshake.extensions_server_name',
    ]);
    const protocols = new Set(rows.flatMap((row) => row['frame.protocols'].split(':')));
    expect([...protocols]).toEqual(
      expect.arrayContaining('http tls dns pgsql resp ntp icmp ssh sip rtp arp vlan ipv6'.split(' ')),
    );
    expect(rows.map((row) => row['tls.handshake.extensions_server_name'])).toContain('portal.example.com');
    const notes = rows.map((row) => row['_ws.expert.message']);
    expect(notes.filter((note) => /malformed|checksum|decoded|invalid|not captured/i.test(note))).toEqual([]);
  });

  test('a database that turns slow in every cycle', () => {
    const answerTime = (from: number) => {
      const filter = `ip.src == ${DEMO_SERVERS.database} && pgsql.type == "Row description"`;
      return median(
        tshark(stretch(from), ['tcp.time_delta'], { filter }).map((row) => microsOf(row['tcp.time_delta'])),
      );
    };
    expect(answerTime(0)).toBeLessThan(ms(10));
    expect(answerTime(DEMO_CYCLE + DEMO_TROUBLES.slowDatabase.from)).toBeGreaterThan(ms(200));
  });

  test('a slow link to the branch alone', () => {
    const roundTrip = (subnet: string) => {
      const filter = `ip.src == ${subnet} && tcp.analysis.initial_rtt`;
      const rows = tshark(stretch(DEMO_TROUBLES.slowLink.from), ['tcp.analysis.initial_rtt'], { filter });
      return median(rows.map((row) => microsOf(row['tcp.analysis.initial_rtt'])));
    };
    expect(roundTrip(DEMO_SUBNETS.branch)).toBeGreaterThan(ms(200));
    expect(roundTrip(DEMO_SUBNETS.office)).toBeLessThan(ms(30));
  });

  test('segments sent again to the warehouse alone', () => {
    const rows = tshark(stretch(DEMO_TROUBLES.lossySite.from), ['ip.dst'], {
      filter: 'tcp.analysis.retransmission',
    });
    const sites = rows.map((row) => row['ip.dst'].replace(/\d+$/, '0/24'));
    expect([...new Set(sites)]).toEqual([DEMO_SUBNETS.warehouse]);
  });

  test('one client that closes its window, and only in its trouble', () => {
    const closers = (from: number) =>
      new Set(
        tshark(stretch(from), ['ip.src'], { filter: 'tcp.analysis.zero_window' }).map((row) => row['ip.src']),
      );
    const { from, to } = DEMO_TROUBLES.stalledClient;
    expect([from, to].map(closers)).toEqual([new Set([DEMO_REPORT_READER]), new Set()]);
  });
});

test('broadcasts rise in the storm and fall after it', () => {
  const broadcasts = (from: number) =>
    stretch(from, seconds(1)).filter(({ bytes }) => bytes[0] === 0xff).length;
  const { from, to } = DEMO_TROUBLES.broadcastStorm;
  expect([0, from, to].map(broadcasts)).toEqual([2, 150, 2]);
});

test('the source follows the wall clock, and does not catch up after a jump', async () => {
  const source = new DemoSource();
  const start = 1_800_000_000;
  const readings = [0, 2, 86_400, 86_401, -500, -499].map((offset) => (start + offset) * 1000);
  const frameSeconds: number[] = [];
  const clock = jest.spyOn(Date, 'now').mockImplementation(() => {
    if (readings.length === 1) source.stop();
    return readings.shift()!;
  });
  await source.open();
  await source.run({ frame: (frame) => frameSeconds.push(frame.seconds - start), idle: () => {} });
  clock.mockRestore();

  expect([...new Set(frameSeconds)]).toEqual([0, 1, 86_400, -500]);
  expect(frameSeconds).toHaveLength(demoPackets(0, seconds(4)).length);
});
