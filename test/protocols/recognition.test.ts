import type { FlowDelta } from '../../src/records/flow-delta';
import { bytes, type Data, hex, ms, Scenario, seconds, u16, u32, zeros } from '../../src/synthetic';
import { measure } from '../support/measure';
import { HTTP2 } from './scripts/http2';
import { MYSQL } from './scripts/mysql';
import { POSTGRESQL } from './scripts/postgresql';
import { REDIS } from './scripts/redis';
import { client, observe, play, type Script, server } from './scripts/script';
import { PROXY_HEADERS, SOCKS_HANDSHAKES, WEB } from './scripts/proxies';
import { TLS } from './scripts/tls';

/** The application of each flow's traffic at its end, by server port. */
function trafficOf(scenario: Scenario) {
  const ids: Record<number, number> = {};
  class Traffic {
    flowDelta = ({ server, applicationId }: FlowDelta) => void (ids[server.port] = applicationId);
  }
  const { engine } = measure(scenario, { tables: [Traffic] });
  return Object.fromEntries(
    Object.entries(ids).map(([port, id]) => [port, engine.applications.all[id].name]),
  );
}

const everyByte = ({ data }: { data: Buffer }) => ({ cuts: [...data.keys()].slice(0, 150) });

describe.each(PROXY_HEADERS)('behind the PROXY header $name', ({ header, proxied }) => {
  test.each([WEB, TLS[0], HTTP2[0], REDIS[0], POSTGRESQL[0], MYSQL[0]])(
    '$name is read as without it',
    (script) => {
      const [first, ...rest] = script.steps;
      const apart = [client(0, header), ...script.steps];
      const together = first.from === 'client' ? [client(first.wait, header, first.data), ...rest] : apart;
      for (const [steps, optionsOf] of [[apart], [together], [together, everyByte]] as const) {
        const { scenario, connection } = play({ ...script, steps: [...steps] }, optionsOf);
        connection.acknowledged().close();
        const { lines, anomalies, transactions, handshakes } = observe(scenario);
        expect({ lines, anomalies, handshakes }).toEqual({
          lines: script.expected,
          anomalies: {},
          handshakes: script.handshakes ?? [],
        });
        expect(transactions[0].session.proxiedClient?.toString()).toBe(proxied);
      }
    },
  );
});

test('a command that only starts with PROXY is a request', () => {
  const steps = [client(0, 'PROXY list\r\n'), server(30, 'none\r\n')];
  expect(observe(play({ port: 7001, steps }, everyByte).scenario).lines).toEqual(['success 30']);
});

describe.each(SOCKS_HANDSHAKES)('inside $name', (socks) => {
  const opaque: Script = {
    ...WEB,
    name: 'anything else',
    application: 'socks',
    steps: [client(0, 'who?'), server(9, 'me')],
    expected: ['success 9'],
  };

  test.each([WEB, TLS[0], opaque])('$name is measured', (script) => {
    const { scenario, connection } = play({ port: 1080, steps: [...socks.steps, ...script.steps] });
    connection.acknowledged().close();
    const { lines, results } = observe(scenario);
    expect(lines).toEqual([...socks.expected, ...script.expected]);
    expect(results.at(-1)!.application).toBe(script.application);
  });
});

test('gRPC that is joined while idle is recognised at its first call, however many pings come first', () => {
  const ping = (flags: number) => bytes([0, 0, 8, 6, flags], zeros(12));
  const headers = (field: number) => bytes([0, 0, 1, 1, 5], u32(7), [field]);
  const pings = Array.from({ length: 40 }, () => [server(10_000, ping(0)), client(1, ping(1))]).flat();
  const steps = [...pings, client(500, headers(0x83)), server(40, headers(0x88))];
  const { results } = observe(play({ port: 9000, midway: true, steps }).scenario, { until: seconds(500) });
  expect(results).toMatchObject([{ application: 'http2', time: ms(40) }]);
});

describe('known by content', () => {
  const filler = (length: number) => Buffer.alloc(length, 0xa7);
  const masked = (text: string) =>
    bytes([0x81, 0x80 | text.length], [1, 1, 1, 1], Buffer.from(text).map((byte) => byte ^ 1) as Buffer);
  const openVpnReset = bytes([0x38], filler(8), zeros(5));

  test.each<[string, number, Data[], boolean?]>([
    ['ssh', 2222, ['SSH-2.0-a\r\n', 'SSH-2.0-b\r\n']],
    ['ssh', 443, ['SSH-2.0-a\r\n']],
    ['ssh', 22, [filler(80), filler(90)], true],
    ['http', 22, ['GET / HTTP/1.1\r\n\r\n']],
    ['syslog', 5140, ['<134>1 2026-01-01T00:00:00Z host app - - - up\n']],
    ['openvpn', 443, [bytes(u16(14), openVpnReset)]],
    ['openvpn', 443, [bytes(u16(40), [0x48, 0, 0, 3], filler(36))], true],
    ['websocket', 8080, [masked('{"type":"hello"}')], true],
    ['websocket', 8080, [bytes([0x82, 0x84], filler(8)), bytes([0x82, 9], filler(9))], true],
    [
      'websocket',
      80,
      ['GET / HTTP/1.1\r\nUpgrade: websocket\r\n\r\n', 'HTTP/1.1 101 Go\r\n\r\n', masked('a')],
    ],
  ])('%s on TCP port %i', (application, port, messages, midway = false) => {
    const steps = messages.map((data, index) => (index % 2 ? server : client)(5, data));
    expect(trafficOf(play({ port, midway, steps }).scenario)).toEqual({ [port]: application });
  });

  test.each<[string, Data]>([
    ['wireguard', bytes(hex('01000000'), filler(144))],
    ['wireguard', bytes(hex('04000000'), filler(8), zeros(4), filler(96))],
    ['openvpn', openVpnReset],
    ['openvpn', bytes([0x38], filler(8), u32(1), filler(41))],
    ['openvpn', bytes([0x48, 0, 0, 1], filler(100))],
  ])('%s on UDP port 443', (application, datagram) => {
    const scenario = new Scenario();
    scenario.udp({ port: 443 }).send(datagram);
    expect(trafficOf(scenario)).toEqual({ 443: application });
  });

  test('an application that is named after a protocol may still speak TLS', () => {
    const config = { applications: [{ name: 'redis', ports: [6380] }] };
    const { lines, results } = observe(play({ ...TLS[0], port: 6380 }).scenario, { config });
    expect([lines, results[0].application]).toEqual([TLS[0].expected, 'redis']);
  });
});

describe('FTP', () => {
  const [ftpClient, ftpServer] = ['10.0.0.1', '10.0.0.2'];

  test.each([
    ['PASV', '227 Entering Passive Mode (192,168,100,100,195,80).', false],
    ['EPSV', '229 Entering Extended Passive Mode (|||50000|)', false],
    ['PORT 10,0,0,1,195,80', '200 Fine', true],
    ['EPRT |1|10.0.0.1|50000|', '200 Fine', true],
  ])('the data connection that %s announces is ftp, whatever the file holds', (command, reply, isActive) => {
    const scenario = new Scenario();
    const control = scenario.tcp({ port: 21, client: ftpClient, server: ftpServer });
    control.reply('220 FTP\r\n').send(`${command}\r\n`).after(ms(2)).reply(`${reply}\r\n`);
    const ends = isActive
      ? { client: ftpServer, server: ftpClient }
      : { client: ftpClient, server: ftpServer };
    scenario.tcp({ ...ends, port: 50_000, at: ms(20) }).send('GET / HTTP/1.1\r\n\r\n');
    scenario
      .tcp({ ...ends, port: 50_001, at: ms(20) })
      .send([0xf7, 0xf7])
      .close();
    expect(trafficOf(scenario)).toEqual({ 21: 'ftp', 50_000: 'ftp', 50_001: 'tcp' });
    expect(observe(scenario).results.filter(({ outcome }) => outcome === 'timeout')).toEqual([]);
  });

  test('a protected reply is no failure', () => {
    const steps = [server(0, '220 FTP\r\n'), client(1, 'ENC abcd\r\n'), server(4, '632 efgh\r\n')];
    expect(observe(play({ port: 21, steps }).scenario).lines).toEqual(['other success 4']);
  });
});
