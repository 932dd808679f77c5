import type { TransactionRecord } from '../../src/records/transaction';
import { wiresharkFilter } from '../../src/records/wireshark-filter';
import { dnsQuery, dnsResponse, encapsulate, ms, type Packet, Scenario, seconds } from '../../src/synthetic';
import { frame, lastHeaders, OPENING } from '../protocols/scripts/http2';
import { measure } from '../support/measure';
import { describeWithPeers } from '../support/peers';
import { tshark } from '../support/tshark';

/** A scenario that is told whose packets are whose. Transactions are numbered in the order that they begin. */
class Story extends Scenario {
  private readonly owners = new Map<Packet, number[]>();
  private current: number[] = [];

  of(...transactions: number[]) {
    this.current = transactions;
  }

  override add(packet: Packet) {
    this.owners.set(packet, this.current);
    return super.add(packet);
  }

  /** The frame numbers of each transaction. */
  get expected() {
    const frames: number[][] = [];
    this.packets().forEach((packet, at) =>
      this.owners.get(packet)!.forEach((owner) => (frames[owner] ??= []).push(at + 1)),
    );
    return frames;
  }
}

const recordsOf = (packets: Iterable<Packet>) =>
  measure(packets, { tables: [], until: seconds(60) }).transactions.toSorted((a, b) => a.serial - b.serial);

const selected = (capture: Iterable<Packet>, records: TransactionRecord[]) =>
  records.map((record) =>
    tshark(capture, ['frame.number'], { filter: wiresharkFilter(record) }).map((row) =>
      Number(row['frame.number']),
    ),
  );

function keepAlive(options = {}) {
  const s = new Story();
  s.of(0);
  const c = s.tcp(options).after(ms(500)).request('GET /a').acknowledged().respond(200, { body: 3000 });
  c.after(ms(300)).retransmit('server', [1]).acknowledged();
  s.of(1);
  c.request('GET /b').after(ms(5)).respond().acknowledged();
  return s;
}

function queries() {
  const s = new Story();
  const u = s.udp();
  const step = (owner: number, from: 'client' | 'server', message: Buffer, delay = ms(1)) => {
    s.of(owner);
    u.after(delay).write(from, message);
  };
  step(0, 'client', dnsQuery('a.example', { id: 1 }));
  step(1, 'client', dnsQuery('a.example', { id: 1, type: 'AAAA' }));
  step(2, 'client', dnsQuery('a.example', { id: 2 }));
  step(1, 'server', dnsResponse('a.example', { id: 1, type: 'AAAA' }));
  step(0, 'client', dnsQuery('a.example', { id: 1 }), seconds(1));
  step(2, 'client', dnsQuery('a.example', { id: 2 }));
  step(0, 'server', dnsResponse('a.example', { id: 1 }));
  step(3, 'client', dnsQuery('a.example', { id: 2 }), seconds(6));
  return s;
}

function pipelined() {
  const s = new Story();
  const request = 'GET / HTTP/1.1\r\n\r\n';
  const c = s.tcp({ handshake: false });
  s.of(0, 1);
  c.send(request + request);
  s.of(2);
  c.send(request);
  s.of(0);
  c.after(ms(1)).respond(200, { body: 2000 });
  s.of(1);
  c.respond();
  s.of(2);
  c.after(ms(1)).reset('server');
  return s;
}

function multiplexed() {
  const s = new Story();
  s.of(0);
  const c = s.tcp();
  for (const step of OPENING) c.after(ms(1)).write(step.from, step.data);
  const [get, ok] = [Buffer.of(0x82, 0x84), [0x88]];
  const steps = [
    [0, 'client', lastHeaders(1, get)],
    [1, 'client', lastHeaders(3, get)],
    [1, 'server', frame(1, 4, 3, ok)],
    [0, 'server', frame(1, 4, 1, ok)],
    [1, 'server', frame(0, 0, 3, 'one')],
    [0, 'server', frame(0, 1, 1, 'two')],
    [1, 'client', frame(3, 0, 3, [0, 0, 0, 8])],
  ] as const;
  for (const [owner, from, data] of steps) {
    s.of(owner);
    c.after(ms(1)).write(from, data);
  }
  return s;
}

function pingsAndFailures() {
  const s = new Story();
  const [v4, v6] = [s.icmp(), s.icmp({ ipv6: true, at: ms(10) })];
  s.of(0);
  v4.echo(1).at(ms(5)).echoReply(1);
  s.of(1);
  v4.at(ms(1)).echo(2).at(ms(4)).echoReply(2);
  s.of(2);
  v6.echo().after(ms(1)).echoReply();
  s.of(3);
  s.tcp({ handshake: false, clientPort: 40_000, at: seconds(1) }).refused();
  s.of(4);
  s.tcp({ handshake: false, clientPort: 40_000, at: seconds(20) }).unanswered();
  return s;
}

describeWithPeers(['tshark'], "tshark, given a transaction's filter", () => {
  test.each([
    ['keep-alive, with a retransmission', keepAlive()],
    ['IPv6, where sequence numbers wrap', keepAlive({ ipv6: true, initialSequence: 2 ** 32 - 30 })],
    ['pipelining, and a reset', pipelined()],
    ['HTTP/2', multiplexed()],
    ['DNS with retries and a shared ID', queries()],
    ['pings and failed connections', pingsAndFailures()],
  ])(
    'selects just its packets: %s',
    (_, s) => {
      expect(selected(s, recordsOf(s))).toEqual(s.expected);
    },
    60_000,
  );

  test('selects them in a tunnel', () => {
    for (const s of [keepAlive(), queries()]) {
      const tunnelled = encapsulate(s, 'vxlan');
      expect(selected(tunnelled, recordsOf(tunnelled).slice(0, 1))).toEqual(s.expected.slice(0, 1));
    }
  }, 60_000);

  test('selects them in a capture beside a live probe, whose clock differs', () => {
    for (const s of [keepAlive(), queries()]) {
      const live = recordsOf(s)
        .slice(0, 2)
        .map((record) => ({ ...record, locator: { ...record.locator, frame: 0 } }));
      const beside = s.packets().map((packet) => ({ ...packet, time: packet.time + ms(30) }));
      expect(selected(beside, live)).toEqual(s.expected.slice(0, 2));
    }
  }, 60_000);
});

test("a transaction has the number of its request's first frame", () => {
  const frames = (s: Story) => recordsOf(s).map(({ locator }) => locator.frame);
  expect(frames(keepAlive())).toEqual([4, 11]);
  expect(frames(queries())).toEqual([1, 2, 3, 8]);
  expect(frames(pipelined())).toEqual([1, 1, 2]);
});
