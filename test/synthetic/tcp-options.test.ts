import { LINUX_TCP, ms, Scenario, zeros } from '../../src/synthetic';
import { describeWithPeers } from '../support/peers';
import { microsOf, tshark } from '../support/tshark';

const FULL = 1448;

/** Both clocks read 1000 at time 0. The handshake passes the probe at 10, 12 and 32 ms. */
function connect(s: Scenario, options = {}) {
  const path = { at: ms(10), clientRtt: ms(20), serverRtt: ms(2), port: 9000 };
  return s.tcp({ ...LINUX_TCP, ...path, initialSequence: 1000, ...options });
}

const rowsOf = (s: Scenario, fields: string[], filter?: string) =>
  tshark(s, fields, { filter }).map((row) => Object.values(row).join(' ').trim());
const STAMPS = ['tcp.options.timestamp.tsval', 'tcp.options.timestamp.tsecr'];

describeWithPeers(['tshark'], 'tshark reads from the packet builder', () => {
  test("Linux's options, the scaled window and the smaller segments", () => {
    const s = new Scenario();
    connect(s).send(zeros(2000));
    expect(rowsOf(s, ['tcp.option_kind', 'tcp.window_size', 'tcp.len'])).toEqual([
      '2,4,8,1,3 65535 0',
      '2,4,8,1,3 65535 0',
      '1,1,8 3145728 0',
      '1,1,8 3145728 1448',
      '1,1,8 3145728 552',
    ]);
    expect(rowsOf(s, ['frame.number'], '_ws.malformed || _ws.expert.severity >= warning')).toEqual([]);
  });

  test('SACK without timestamps or scaling', () => {
    const s = new Scenario();
    connect(s, { timestamps: false, windowScale: false, receiveWindow: 8000 });
    expect(rowsOf(s, ['tcp.option_kind', 'tcp.window_size'])).toEqual([
      '2,1,1,4 8000',
      '2,1,1,4 8000',
      '8000',
    ]);
  });

  test('an echo of the oldest segment that an ACK covers, and none of an ACK still on its way', () => {
    const s = new Scenario();
    const conn = connect(s).at(ms(50));
    conn.reply(zeros(2 * FULL), { gap: ms(5) }).acknowledged();
    conn.at(ms(60)).reply('written after the ACK of 75 ms, but sent before it');
    conn.at(ms(77)).reply('sent as that ACK arrives');
    // The client stamps 10 ms before the probe sees its segment, and the server 1 ms before.
    expect(rowsOf(s, STAMPS)).toEqual([
      '1000 0',
      '1011 1000',
      '1022 1011',
      '1049 1022',
      '1054 1022',
      '1059 1022',
      '1065 1049',
      '1076 1065',
    ]);
  });

  test('a SACK block, and an echo of the retransmission that fills the hole', () => {
    const s = new Scenario();
    const conn = connect(s).at(ms(50));
    const hole = conn.next.server;
    conn.reply(zeros(2 * FULL), { loseAfterProbe: [0] }).at(ms(70));
    conn.segment('client', { acknowledgement: hole, sack: [[hole + FULL, hole + 2 * FULL]] });
    conn.at(ms(300)).retransmit('server', [0]).acknowledged();
    const fields = [STAMPS[1], 'tcp.ack', 'tcp.options.sack_le', 'tcp.options.sack_re'];
    expect(rowsOf(s, fields, 'tcp.dstport == 9000 && frame.number > 3')).toEqual([
      '1011 1 1449 2897',
      '1299 2897',
    ]);
  });

  test('a delayed ACK for a lone segment, unless the answer comes first', () => {
    const s = new Scenario();
    const conn = connect(s);
    conn.send('a').thinks(ms(39)).reply(zeros(FULL)).acknowledged();
    conn.send('b').thinks(ms(100));
    conn.reply(zeros(FULL + 1)).acknowledged();
    const acks = tshark(s, ['tcp.analysis.ack_rtt'], { filter: 'tcp.len == 0 && frame.number > 3' });
    expect(acks.map((row) => microsOf(row['tcp.analysis.ack_rtt']))).toEqual([ms(60), ms(42), ms(20)]);
  });
});
