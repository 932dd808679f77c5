import fc from 'fast-check';
import { bytes, type Data, duplicate, hex, ms, Scenario, u16, u32, zeros } from '../../src/synthetic';
import { ntpRequest, ntpResponse } from '../../src/synthetic/messages/ntp';
import { rtpPacket, sdp, sipRequest, sipResponse } from '../../src/synthetic/messages/voice';
import { fuzzOptions } from '../fuzz/runs';
import { observe } from './scripts/script';
import { call } from './scripts/text';

describe('ICMP', () => {
  test.each([false, true])('pairs echoes by sequence number (IPv6: %s)', (ipv6) => {
    const scenario = new Scenario();
    const ping = scenario.icmp({ ipv6 });
    ping
      .echo(1)
      .after(ms(10))
      .echo(2)
      .echo(3)
      .after(ms(5))
      .echoReply(2)
      .after(ms(5))
      .echoReply(1)
      .after(ms(500))
      .echoReply(1);
    const { lines, anomalies } = observe(scenario);
    expect(lines).toEqual(['echo success 20', 'echo success 5', 'echo timeout']);
    expect(anomalies).toEqual({ 'icmp orphan_response': 1 });
  });

  test('the same echo in a tight loop counts each time, and its mirrored copies do not', () => {
    const scenario = new Scenario();
    const ping = scenario.icmp({ ipv6: true });
    for (const wait of [6, 1, 2]) ping.echo(1).after(ms(wait)).echoReply(1).after(ms(2));
    const expected = ['echo success 6', 'echo success 1', 'echo success 2'];
    expect(observe(scenario).lines).toEqual(expected);
    expect(observe(duplicate(scenario, 50)).lines).toEqual(expected);
  });

  test('a copy that comes after the reply is known by its IP id', () => {
    const scenario = new Scenario();
    scenario.icmp().echo(1).echoReply(1).after(ms(50)).echo(2).after(ms(1)).echoReply(2);
    const [, , ...second] = scenario;
    expect(observe(duplicate(second, ms(5))).lines).toEqual(['echo success 1']);
  });

  test('an echo to a group never times out', () => {
    const scenario = new Scenario();
    scenario.icmp({ server: '224.0.0.1' }).echo();
    expect(observe(scenario).lines).toEqual([]);
  });
});

describe('NTP', () => {
  test('a poll of all zeros is recognised on any port', () => {
    const scenario = new Scenario();
    scenario
      .udp({ port: 11_123 })
      .send(bytes([0x1b], zeros(47)))
      .after(ms(8))
      .reply(bytes([0x1c, 2], zeros(46)));
    expect(observe(scenario).results).toMatchObject([{ application: 'ntp', time: ms(8) }]);
  });

  test.each([123, 11_123])('pairs by the origin time on port %i', (port) => {
    const scenario = new Scenario();
    const kissOfDeath = ntpResponse(3).fill(0, 1, 2);
    const exchange = scenario.udp({ port, clientPort: 123 + (port === 123 ? 0 : 50_000) });
    exchange.send(ntpRequest(1)).after(ms(2000)).send(ntpRequest(2)).after(ms(7)).reply(ntpResponse(2));
    exchange.send(ntpRequest(3)).after(ms(8)).reply(kissOfDeath);
    expect(observe(scenario).lines).toEqual(['timeout', 'success 7', 'server_error 8']);
  });
});

describe('DHCP', () => {
  const [DISCOVER, OFFER, REQUEST, ACK, RELEASE] = [1, 2, 3, 5, 7];
  const message = (type: number, ...options: Data[]) => {
    const isReply = type === OFFER || type === ACK;
    const head = bytes(
      [isReply ? 2 : 1, 1, 6, 0],
      u32(0xcafe),
      zeros(8),
      isReply ? [10, 0, 0, 77] : zeros(4),
    );
    return bytes(head, zeros(216), hex('63825363 00'), [53, 1, type], ...options, [255]);
  };

  test.each([
    ['moves on', [DISCOVER, REQUEST], ['DISCOVER abandoned', 'REQUEST abandoned']],
    ['gets no offer', [DISCOVER], ['DISCOVER timeout']],
    ['asks again', [DISCOVER, REQUEST, REQUEST], ['DISCOVER abandoned', 'REQUEST timeout']],
  ])(
    'where only broadcasts are seen, what a client that %s does shows how it fared',
    (_, types, expected) => {
      const scenario = new Scenario();
      const asking = scenario.udp({ client: '0.0.0.0', server: '255.255.255.255', clientPort: 68, port: 67 });
      for (const type of types) asking.after(ms(2000)).send(message(type));
      expect(observe(scenario).lines).toEqual(expected);
    },
  );

  test.each([
    ['host name', bytes([12, 7], 'laptop\0')],
    ['FQDN', bytes([81, 15, 4, 0, 0], '\x06laptop\x03lan\0')],
  ])('pairs across flows, and learns the %s', (_, name) => {
    const scenario = new Scenario();
    const asking = scenario.udp({ client: '0.0.0.0', server: '255.255.255.255', clientPort: 68, port: 67 });
    const answering = (server: string) =>
      scenario.udp({ client: '10.0.0.77', server, clientPort: 68, port: 67 });
    asking.send(message(DISCOVER)).at(ms(1000)).repeat().at(ms(1020)).send(message(REQUEST, name));
    answering('10.0.0.2').at(ms(1010)).reply(message(OFFER)).at(ms(1050)).reply(message(ACK));
    answering('10.0.0.3').at(ms(1030)).reply(message(OFFER));
    asking.at(ms(5000)).send(message(RELEASE));
    const { results, names } = observe(scenario);
    expect(results).toMatchObject([
      { operation: 'DISCOVER', time: ms(1010), retries: 1, client: '10.0.0.77', server: '10.0.0.2' },
      { operation: 'REQUEST', time: ms(30), outcome: 'success' },
    ]);
    expect(names).toEqual(['10.0.0.77 laptop']);
  });
});

describe('SIP over UDP', () => {
  test.each([5060, 15_060])('an INVITE ends at ringing, and a repeat is a retry, on port %i', (port) => {
    const scenario = new Scenario();
    const phone = scenario.udp({ port });
    phone
      .send(sipRequest(call('INVITE')))
      .after(ms(500))
      .repeat();
    phone.reply(sipResponse(call('INVITE'), '100 Trying')).after(ms(100));
    phone.reply(sipResponse(call('INVITE'), '183 Progress')).after(ms(60_000));
    phone
      .reply(sipResponse(call('INVITE'), '200 OK'))
      .send(sipRequest(call('ACK')))
      .send('\r\n\r\n');
    phone.reply(sipRequest(call('BYE'))).after(ms(4));
    phone.send(sipResponse(call('BYE'), '200 OK').replace('Call-ID: ', 'i:').replace('Via:', 'v:'));
    const { results, anomalies } = observe(scenario);
    expect(results).toMatchObject([
      { operation: 'INVITE', time: ms(600), retries: 1, code: 183, client: '10.0.0.1' },
      { operation: 'BYE', time: ms(4), client: '10.0.1.1' },
    ]);
    expect(anomalies).toEqual({});
  });
});

describe('QUIC', () => {
  test.each([
    { version: 1, initial: 0, handshake: 2, port: 443 },
    { version: 0x6b3343cf, initial: 1, handshake: 3, port: 4433 },
  ])("times version $version up to the client's Finished", ({ version, initial, handshake, port }) => {
    const packet = (type: number, length: number) =>
      bytes(
        [0xc0 | (type << 4)],
        u32(version),
        [8],
        zeros(8),
        [0],
        type === initial ? [0] : [],
        u16(0x4000 | length),
        zeros(length),
      );
    const oneRtt = bytes([0x41], zeros(40));
    const scenario = new Scenario();
    const exchange = scenario.udp({ port }).send(packet(initial, 1200));
    exchange.after(ms(20)).reply(bytes(packet(initial, 100), packet(handshake, 1100)));
    exchange.after(ms(1)).send(bytes(packet(initial, 1150), packet(handshake, 25), zeros(9)));
    exchange.after(ms(20)).reply(packet(handshake, 900));
    exchange.after(ms(2)).send(packet(handshake, 60)).after(ms(25)).send(oneRtt);
    exchange.after(ms(100)).send(bytes(packet(handshake, 60), oneRtt));
    const { handshakes, lines } = observe(scenario);
    expect({ handshakes, lines }).toEqual({ handshakes: [43], lines: [] });
  });
});

test('damaged or short datagrams make no parser throw', () => {
  const samples: [number, Buffer][] = [
    [123, ntpRequest(1)],
    [123, ntpResponse(1)],
    [67, bytes([1, 1, 6], zeros(233), hex('63825363 350103 5105 040000 0161 0c0161 ff'))],
    [443, bytes(hex('c0 00000001 01 aa 01 bb 01 cc 4004'), zeros(4), hex('e0 00000001 00 00 02'), zeros(9))],
    [5060, bytes(sipRequest(call('INVITE'), sdp('10.0.1.1', 5000)))],
    [5000, rtpPacket(1, 1)],
  ];
  const damaged = fc.tuple(fc.constantFrom(...samples), fc.nat(), fc.nat(255), fc.nat(500), fc.boolean());
  fc.assert(
    fc.property(fc.array(damaged, { minLength: 30, maxLength: 30 }), (datagrams) => {
      const scenario = new Scenario();
      for (const [[port, sample], at, value, length, fromClient] of datagrams) {
        const data = Buffer.from(sample);
        data[at % data.length] = value;
        const flow = scenario.after(ms(100)).udp({ port, clientPort: 4000 });
        flow.write(fromClient ? 'client' : 'server', data.subarray(0, length));
      }
      expect(observe(scenario).source.meter.protocols.transactions.size).toBe(0);
    }),
    fuzzOptions(7, 50),
  );
});
