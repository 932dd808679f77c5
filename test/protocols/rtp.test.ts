import { bytes, duplicate, ms, Scenario, toPcap, u16, u32, zeros } from '../../src/synthetic';
import { rtpPacket, sdp, sipRequest } from '../../src/synthetic/messages/voice';
import { testWithPeers } from '../support/peers';
import { output, tempFile } from '../support/processes';
import { observe } from './scripts/script';
import { call } from './scripts/text';

const range = (from: number, count: number) => Array.from({ length: count }, (_, index) => from + index);
const PORTS = { clientPort: 4000, port: 5000 };

/** Sends each packet 20 ms after the number before it would have gone. */
function stream(
  sequences: number[],
  lateness: (sequence: number) => number = () => 0,
  scenario = new Scenario(),
) {
  const flow = scenario.udp(PORTS);
  for (const sequence of sequences)
    flow.at(ms(20 * (1 + sequence - sequences[0]) + lateness(sequence))).send(rtpPacket(7, sequence));
  return scenario;
}

function totals(packets: Parameters<typeof observe>[0]) {
  const { media, transactions } = observe(packets);
  return {
    packets: media.reduce((sum, report) => sum + report.packets, 0),
    lost: media.reduce((sum, report) => sum + report.lostPackets, 0),
    shares: transactions.map(({ lostPartsPerMillion }) => lostPartsPerMillion).filter((share) => share >= 0),
  };
}

test('a stream is found by its content, and its loss counted across the wrap', () => {
  const scenario = stream(range(65_500, 100).filter((sequence) => ![65_501, 65_536].includes(sequence)));
  for (const packets of [scenario, duplicate(scenario, ms(50))])
    expect(totals(packets)).toEqual({ packets: 98, lost: 2, shares: [20_000] });
  expect(observe(scenario).results).toMatchObject([
    { application: 'rtp', server: '10.0.0.1', span: ms(1980) },
  ]);
});

describe('what comes first on the flow', () => {
  function streamAfter(count: number, datagram: (index: number) => Buffer) {
    const scenario = new Scenario();
    const flow = scenario.udp(PORTS);
    for (const index of range(0, count)) flow.after(100).send(datagram(index));
    return totals(stream(range(0, 50), undefined, scenario)).packets;
  }

  test.each<[string, (index: number) => Buffer]>([
    ['STUN', (index) => bytes(u16(1), u16(0), u32(0x2112a442), zeros(8), u32(index))],
    ['DTLS 1.2', (index) => bytes([22, 0xfe, 0xfd], zeros(6), u16(index), u16(40), zeros(40))],
    ['DTLS 1.3', (index) => bytes([0x2e], u16(index), u16(40), zeros(40))],
    ['ZRTP', (index) => bytes([0x10, 0], u16(index), 'ZRTP', zeros(20))],
    ['RTCP', (index) => bytes([0x80, 201], u16(1), u32(index))],
  ])('does not hide the stream if it is %s', (_, datagram) => {
    expect(streamAfter(100, datagram)).toBe(50);
  });

  test('ends the search after sixteen datagrams of any other kind', () => {
    const unknown = (index: number) => bytes([0x70, 0xff], u32(index));
    expect([streamAfter(13, unknown), streamAfter(14, unknown)]).toEqual([50, 0]);
  });
});

test('a late packet is not lost, whenever the reports fall', () => {
  const scenario = stream(range(0, 300), (sequence) => (sequence % 7 === 5 ? 190 : 0));
  expect(totals(scenario)).toEqual({ packets: 300, lost: 0, shares: [0] });
});

test('a sender that starts counting anew has lost nothing', () => {
  const scenario = new Scenario();
  const flow = scenario.udp(PORTS);
  for (const sequence of [...range(100, 50), ...range(20_000, 50)])
    flow.after(ms(20)).send(rtpPacket(7, sequence));
  expect(totals(scenario).lost).toBe(0);
});

test('a long stream is a transaction each minute', () => {
  const { shares } = totals(stream(range(0, 7500).filter((sequence) => sequence !== 4000)));
  expect(shares.map((share) => Math.round(share / 100))).toEqual([0, 3, 0]);
});

test('SDP vouches for the first packet and gives the clock rate; DTMF and RTCP disturb nothing', () => {
  const scenario = new Scenario();
  const codecs = 'a=rtpmap:111 opus/48000/2\r\na=rtpmap:101 telephone-event/8000\r\n';
  scenario.udp({ port: 5060 }).send(sipRequest(call('ACK'), sdp('10.0.0.1', PORTS.clientPort) + codecs));
  const flow = scenario.udp(PORTS);
  const packet = (type: number, sequence: number, timestamp: number, ssrc = 7) =>
    bytes([0x80, type], u16(sequence), u32(timestamp), u32(ssrc), zeros(20));
  for (const sequence of range(0, 60)) {
    const isTone = sequence >= 50 && sequence < 55;
    flow
      .after(ms(20))
      .reply(isTone ? packet(101, sequence, 50 * 960) : packet(111, sequence, sequence * 960));
    flow.reply(packet(200, 6, 7));
  }
  expect(observe(scenario).media.at(-1)?.jitter).toBe(0);
  flow.send(packet(111, 9, 0, 8));
  expect(totals(scenario)).toEqual({ packets: 61, lost: 0, shares: [0, 0] });
});

testWithPeers(['tshark'], 'loss and jitter are those of tshark', async () => {
  const sequences = range(65_400, 400).filter((sequence) => sequence % 41 !== 0);
  const scenario = stream(sequences, (sequence) => (sequence % 2) * 6);
  const file = tempFile('rtp.pcap', toPcap(scenario));
  const table = await output('tshark', ['-r', file, '-d', 'udp.port==5000,rtp', '-q', '-z', 'rtp,streams']);
  const [, packets, lost, rest] = /g711U +(\d+) +(\d+) \(.*?\)(.*)/.exec(table)!;
  const maxJitter = Number(rest.trim().split(/ +/)[5]);
  expect(totals(scenario)).toMatchObject({ packets: Number(packets), lost: Number(lost) });
  expect(Math.max(...observe(scenario).media.map(({ jitter }) => jitter)) / 1000).toBeCloseTo(maxJitter, 0);
});
