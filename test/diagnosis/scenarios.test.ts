// What takes more than one connection or more than TCP's headers to judge.
import { OUTCOME_NAMES } from '../../src/records/outcome';
import {
  type Data,
  bytes,
  ms,
  Scenario,
  seconds,
  type TcpConnection,
  u16,
  u32,
  zeros,
} from '../../src/synthetic';
import { redis } from '../../src/synthetic/messages/redis';
import { judged } from './exchanges';

const LATER = { until: seconds(120) };
const FAR = { clientRtt: ms(2), serverRtt: ms(40) };
const outcomes = (transactions: ReturnType<typeof judged>) =>
  transactions.map(({ outcome }) => OUTCOME_NAMES[outcome]);

describe('set-up', () => {
  function repeatedSyn(serverRtt: number, s = new Scenario()) {
    const connection = s.tcp({ serverRtt, handshake: false }).syn().after(seconds(1)).handshake();
    connection.request().after(serverRtt).respond().acknowledged();
    return s;
  }

  test('a SYN that must be sent again was lost, if the server is far away', () => {
    const [{ cause, parts }] = judged(repeatedSyn(ms(40)));
    expect([cause, parts['network loss']]).toEqual(['network', seconds(1)]);
  });

  test('a nearby server has ignored it', () => {
    const [{ cause, parts }] = judged(repeatedSyn(100));
    expect([cause, parts['server processing']]).toEqual(['server', seconds(1)]);
  });

  test('so has a far one that kept another request waiting meanwhile', () => {
    const s = new Scenario();
    s.tcp(FAR).request().after(ms(40)).ack('server').at(seconds(1.1)).respond().acknowledged();
    expect(judged(repeatedSyn(ms(40), s.at(ms(150)))).map(({ cause }) => cause)).toEqual([
      'server',
      'server',
    ]);
  });

  test('a connection that is opened ahead of need has kept nobody waiting', () => {
    const s = new Scenario();
    s.tcp().after(seconds(5)).request().after(ms(11)).respond().acknowledged();
    expect(judged(s)).toMatchObject([{ cause: undefined, whole: ms(16) }]);
  });
});

test.each([
  [65_000, 'network queue'],
  [9000, 'client stall'],
])('a late ACK that leaves a window of %i is %s', (window, part) => {
  const s = new Scenario();
  const connection = s.tcp().request().after(ms(1)).respond(200, { body: 50_000 });
  connection.after(ms(42)).segment('client', { window });
  expect(judged(s)[0].parts[part]).toBeGreaterThan(ms(30));
});

describe('delivery', () => {
  function unacknowledged(resends: number) {
    const s = new Scenario();
    const connection = s.tcp().request().after(ms(5)).respond();
    for (let resend = 0; resend < resends; resend++) connection.after(ms(200 << resend)).retransmit();
    return outcomes(judged(s, LATER));
  }

  test('a response that is sent again and again, and never acknowledged, has failed', () => {
    expect(unacknowledged(5)).toEqual(['undelivered']);
  });

  test('one that is not sent again has arrived, and the probe has missed the ACK', () => {
    expect(unacknowledged(0)).toEqual(['success']);
  });
});

describe('requested waits', () => {
  const WAIT = seconds(8);
  const held = (line: string, headers = {}) => {
    const s = new Scenario();
    s.tcp().request(line, { headers }).after(ms(1)).ack('server').after(WAIT).respond().acknowledged();
    return s;
  };
  const expectRequested = ([{ cause, parts }]: ReturnType<typeof judged>) =>
    expect([cause, parts['none requested']]).toEqual([undefined, WAIT]);

  test('a long poll that says so', () => {
    expectRequested(judged(held('GET /news', { Prefer: 'wait=30' })));
  });

  test.each([
    { path: '/poll' },
    { application: 'http', server: '10.0.1.0/24' },
    { host_name: 'EXAMPLE.com', path: '/poll?' },
  ])('one that the configuration names by %j', (rule) => {
    expectRequested(
      judged(held('GET /poll?since=5'), { config: { diagnosis: { requested_waits: [rule] } } }),
    );
  });

  test('all that an entry lists must match', () => {
    const config = { diagnosis: { requested_waits: [{ path: '/poll', server: '10.9.9.9' }] } };
    expect(judged(held('GET /poll'), { config })).toMatchObject([{ cause: 'server' }]);
  });

  test('a blocking Redis command', () => {
    const s = new Scenario();
    const connection = s.tcp({ port: 6379 }).send(redis.command('BLPOP', 'jobs', '0'));
    connection.after(ms(1)).ack('server').after(WAIT).reply(redis.nil).acknowledged();
    expectRequested(judged(s));
  });

  test('an event stream counts up to its first byte, and a client that leaves it has not failed', () => {
    const s = new Scenario();
    const headers = { 'Content-Type': 'text/event-stream', 'Content-Length': undefined };
    const connection = s.tcp().request().after(ms(31)).respond(200, { headers }).acknowledged();
    connection
      .after(WAIT - ms(2))
      .reply('data: 1\n\n')
      .acknowledged()
      .reset();
    const transactions = judged(s);
    expectRequested(transactions);
    expect(transactions[0].parts['server processing']).toBe(ms(30));
    expect(outcomes(transactions)).toEqual(['success']);
  });

  test('a long poll never times out', () => {
    const s = new Scenario();
    s.tcp()
      .request('GET /', { headers: { Prefer: 'wait=300' } })
      .acknowledged();
    expect(outcomes(judged(s, LATER))).toEqual(['abandoned']);
  });

  test.each([
    [{}, 'needs an application, server, host_name or path'],
    [{ path: 'poll' }, 'starts with /'],
  ])('the entry %j is refused', (rule, message) => {
    expect(() => judged([], { config: { diagnosis: { requested_waits: [rule] } } })).toThrow(message);
  });
});

describe('root cause', () => {
  const [WEB, STORE] = ['10.0.1.1', '10.0.2.1'];

  /** A request that takes the web server a second, in which it calls its store. */
  function webRequest(callAt: number, callTakes: number) {
    const s = new Scenario();
    s.tcp({ server: WEB }).at(seconds(1)).request().acknowledged().at(seconds(2)).respond().acknowledged();
    const call = s.tcp({ client: WEB, server: STORE, port: 6379, handshake: false }).at(callAt);
    call
      .send(redis.command('GET', 'key'))
      .acknowledged()
      .at(callAt + callTakes)
      .reply(redis.nil)
      .acknowledged();
    return judged(s).find(({ application }) => application.name === 'http')!;
  }

  test('a server that waits on its own call names the other', () => {
    const { cause, waitedFor, parts } = webRequest(ms(1050), ms(900));
    expect([cause, waitedFor, parts['server dependency']]).toEqual(['dependency', STORE, ms(900)]);
  });

  test.each([
    ['is the lesser part', ms(1050), ms(300)],
    ['began before the request', ms(900), ms(1000)],
    ['ends after the response', ms(1050), ms(1000)],
  ])('the server is to blame if its call %s', (_, callAt, callTakes) => {
    expect(webRequest(callAt, callTakes)).toMatchObject({ cause: 'server', waitedFor: undefined });
  });

  function query(store: TcpConnection, takes: number) {
    store.send(redis.command('GET', 'key')).after(takes).reply(redis.nil).after(100);
  }

  const webCauses = (s: Scenario) =>
    judged(s).flatMap(({ session, cause }) => (session.serverPort === 80 ? [cause] : []));

  test.each([
    { calls: 20, takes: ms(25), apart: ms(700) },
    { calls: 150, takes: ms(3), apart: ms(700) },
    { calls: 3, takes: ms(150), apart: ms(20) },
    { calls: 40, takes: ms(9), apart: ms(70) },
  ])(
    '$calls calls of $takes µs for each request, with requests $apart µs apart',
    ({ calls, takes, apart }) => {
      const s = new Scenario();
      for (let request = 1; request <= 30; request++) {
        const web = s.tcp({ server: WEB, at: request * apart }).request();
        const store = s.tcp({ client: WEB, server: STORE, port: 6379, at: web.now + ms(1) });
        for (let call = 0; call < calls; call++) query(store, takes);
        web.at(store.now).respond().acknowledged();
      }
      expect(webCauses(s)).toEqual(Array(30).fill('dependency'));
    },
  );

  test.each([ms(2), ms(45)])('a background job with calls of %i µs excuses no slow request', (takes) => {
    const s = new Scenario();
    const job = s.tcp({ client: WEB, server: STORE, port: 6379 });
    while (job.now < seconds(3)) query(job, takes);
    const web = s.tcp({ server: WEB }).after(ms(200));
    for (let request = 0; request < 5; request++) web.request().after(ms(500)).respond().acknowledged();
    expect(webCauses(s)).toEqual(Array(5).fill('server'));
  });

  test('nor do the calls that a server makes for its quick requests', () => {
    const s = new Scenario();
    const [quick, store] = [s.tcp({ server: WEB }), s.tcp({ client: WEB, server: STORE, port: 6379 })];
    while (quick.now < seconds(1)) {
      query(store.at(quick.request().after(100).now), ms(4));
      quick.at(store.now).respond().acknowledged();
    }
    s.tcp({ server: WEB, at: ms(100) })
      .request()
      .after(ms(700))
      .respond()
      .acknowledged();
    expect(webCauses(s).filter(Boolean)).toEqual(['server']);
  });
});

describe('DNS', () => {
  const lastCause = (s: Scenario) => judged(s).at(-1)!.cause;
  const pinged = (roundTrip: number) => {
    const s = new Scenario();
    s.icmp().echo().after(roundTrip).echoReply();
    return s.at(seconds(1));
  };

  test('with nothing else to go by, the cause is unknown', () => {
    const s = new Scenario();
    s.udp().query().after(ms(700)).answer();
    expect(lastCause(s)).toBe('unknown');
  });

  test.each([
    [ms(20), 'server'],
    [ms(650), 'network'],
  ])('a recent round trip of %i µs puts it down to the %s', (roundTrip, cause) => {
    const s = pinged(roundTrip);
    s.udp().query().after(ms(700)).answer();
    expect(lastCause(s)).toBe(cause);
  });

  test('a server that answers a retry within a millisecond is nearby, and had the first copy too', () => {
    const s = new Scenario();
    s.udp().query().after(seconds(1)).repeat().after(500).answer();
    expect(lastCause(s)).toBe('unknown');
  });

  test('a retry that is answered a round trip later shows loss, on the way to the server', () => {
    const s = pinged(ms(20));
    s.udp().query().after(seconds(1)).repeat().after(ms(21)).answer();
    expect(judged(s).at(-1)).toMatchObject({ cause: 'network', reason: 'loss', isClientSide: false });
  });
});

describe('QUIC', () => {
  const [INITIAL, HANDSHAKE] = [0, 2];
  const longHeader = (type: number, length: number): Data =>
    bytes(
      [0xc0 | (type << 4)],
      u32(1),
      [0, 0],
      type === INITIAL ? [0] : [],
      u16(0x4000 | length),
      zeros(length),
    );
  const shortHeader = (length: number): Data => bytes([0x41], zeros(length));
  const ACK_ONLY = shortHeader(28);

  /** Beside the client. The second turn is free of set-up. */
  function secondTurn(roundTrip: number, ackAfter: number, answerAfter: number) {
    const s = new Scenario();
    const quic = s.udp({ port: 443 }).send(longHeader(INITIAL, 1200));
    quic.after(roundTrip).reply(bytes(longHeader(INITIAL, 100), longHeader(HANDSHAKE, 1100)));
    quic
      .after(100)
      .send(bytes(longHeader(HANDSHAKE, 60), ACK_ONLY))
      .after(roundTrip)
      .reply(ACK_ONLY);
    for (let turn = 0; turn < 2; turn++) {
      quic.after(ms(100)).send(shortHeader(200)).after(ackAfter).reply(ACK_ONLY);
      quic.after(answerAfter).reply(shortHeader(1000)).after(100).send(ACK_ONLY);
    }
    return judged(s)[1];
  }

  test('a request that is acknowledged in time and answered late waits for the server', () => {
    const { cause, parts } = secondTurn(ms(30), ms(30), ms(600));
    expect([cause, parts]).toEqual(['server', { 'network path': ms(30.1), 'server processing': ms(600) }]);
  });

  test("the handshake's round trip shows a long path", () => {
    expect(secondTurn(ms(600), ms(600), ms(5))).toMatchObject({ cause: 'network', reason: 'path' });
  });

  test('a late acknowledgement may be the fault of either', () => {
    expect(secondTurn(ms(30), ms(600), ms(5)).cause).toBe('unknown');
  });
});
