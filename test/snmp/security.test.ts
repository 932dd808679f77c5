import { once } from 'node:events';
import { mkdirSync, rmdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import fc from 'fast-check';
import { snmpSection } from '../../src/config/sections/snmp';
import { sampleOptions } from '../fuzz/runs';
import { describeWithPeers } from '../support/peers';
import { pollUntil, tempFile, tempFolder } from '../support/processes';
import { SNMP_TOOLS, SnmpTools, v1, v2c, v3 } from '../support/snmp';
import { AGENT, EXAMPLE, portOf, recordingRelay, startService, SYSTEM, udpSocket } from './service';

const SERVICES = `${SYSTEM}.7.0`;
const LIMIT = `${EXAMPLE}.4.0`;
const ENGINE = '.1.3.6.1.6.3.10.2.1';
const NOC = v3('noc', 'auth-secret', 'privacy-secret');

test.each([
  [{ listen: ':161' }, 'at least one of communities and users'],
  [{ ...AGENT, listen: '161' }, 'expected HOST:PORT'],
  [{ communities: [{ name: 'a', name_file: 'b' }] }, 'not both'],
  [{ users: [{ name: 'a' }] }, 'auth_password or auth_password_file is required'],
  [{ receivers: [{ address: 'nms', version: 'v1', type: 'inform', community: 'a' }] }, 'no informs'],
  [{ receivers: [{ address: 'nms', version: 'v3' }] }, 'v3 and user go together'],
])('the settings %j are refused', (settings, message) => {
  expect(snmpSection.safeParse(settings).error?.message).toContain(message);
});

describeWithPeers(SNMP_TOOLS, 'access to the agent', () => {
  test.each([
    ['md5', 'MD5', 'aes', 'AES'],
    ['sha', 'SHA', 'aes256', 'AES-256'],
    ['sha', 'SHA', 'aes256c', 'AES-256-C'],
    ['sha224', 'SHA-224', 'aes256', 'AES-256'],
    ['sha384', 'SHA-384', 'aes', 'AES'],
    ['sha512', 'SHA-512', 'aes256', 'AES-256'],
  ])('works with %s (%s) and %s', async (auth, authName, privacy, cipher) => {
    const { tools } = await startService({ ...AGENT, users: [{ ...AGENT.users[0], auth, privacy }] });
    expect(await tools(v3('noc', 'auth-secret', 'privacy-secret', authName, cipher)).get(SERVICES)).toBe(
      '72',
    );
  });

  test.each([
    ['bad_community', v2c('public')],
    ['unknown_user', v3('guest', 'auth-secret', 'privacy-secret')],
    ['wrong_digest', v3('noc', 'another-secret', 'privacy-secret')],
    ['decryption', v3('noc', 'auth-secret', 'another-secret')],
    ['user_access', v3('noc', 'auth-secret')],
    ['user_access', ['-v3', '-u', 'noc', '-l', 'noAuthNoPriv']],
    ['unknown_context', [...NOC, '-n', 'other']],
  ])('is refused and counted as %s', async (reason, credentials) => {
    const { tools, rejected } = await startService();
    const { code, stdout } = await tools(credentials).run('snmpget', '-t0.5', SERVICES);
    expect([code === 0, stdout]).toEqual([false, '']);
    await pollUntil(() => rejected(reason) === 1);
  });

  test('for reading does not allow a set', async () => {
    const { tools, state, rejected } = await startService({
      ...AGENT,
      users: [{ name: 'noc', auth_password: 'auth-secret' }],
    });
    const statuses = [v1('monitor'), v2c('monitor'), v3('noc', 'auth-secret')].map((credentials) =>
      tools(credentials).set(LIMIT, 'i', 1),
    );
    expect(await Promise.all(statuses)).toEqual(['noSuchName', 'noAccess', 'noAccess']);
    expect([state.limit, rejected('community_access'), rejected('user_access')]).toEqual([5, 2, 1]);
  });

  test('is only for the allowed sources', async () => {
    const { tools, rejected, configure } = await startService({ ...AGENT, allow: ['127.9.0.0/16'] });
    expect((await tools().run('snmpget', '-t0.3', SERVICES)).stderr).toContain('Timeout');
    await pollUntil(() => rejected('not_allowed') === 1);
    await configure({ ...AGENT, allow: ['127.0.0.1'] });
    expect(await tools().get(SERVICES)).toBe('72');
  });

  test('can come from files, whose content is never shown', async () => {
    const files = {
      listen: AGENT.listen,
      communities: [{ name_file: tempFile('community', 'from-a-file\r\n') }],
      users: [{ name: 'noc', auth_password_file: tempFile('password', 'auth-secret\n') }],
    };
    const { tools, configure, log, service } = await startService(files);
    const users = [{ name: 'noc', auth_password_file: tempFile('short', 'secret') }];
    await expect(configure({ ...files, users })).rejects.toThrow(
      /short must hold one line of 8 to 255 characters$/,
    );
    expect([
      await tools(v2c('from-a-file')).get(SERVICES),
      await tools(v3('noc', 'auth-secret')).get(SERVICES),
    ]).toEqual(['72', '72']);
    expect(log.join() + inspect(service.agent.policy, { depth: 9 })).not.toMatch(/from-a-file|auth-secret/);
  });

  test('is refused to a set that is replayed, at once or after a restart', async () => {
    const folder = tempFolder();
    const first = await startService(AGENT, folder);
    const relay = await recordingRelay(first.service.agent.addresses[0]);
    expect(await new SnmpTools(relay.address, NOC).set(LIMIT, 'i', 1)).toBe('noError');
    await first.tools().set(LIMIT, 'i', 2);
    const socket = await udpSocket();
    socket.send(relay.requests.at(-1)!, portOf(first.service.agent.addresses[0]), '127.0.0.1');
    await pollUntil(() => first.rejected('replay') === 1);
    await first.service.close();

    const second = await startService(AGENT, folder);
    socket.send(relay.requests.at(-1)!, portOf(second.service.agent.addresses[0]), '127.0.0.1');
    await pollUntil(() => second.rejected('time_window') === 1);
    expect([second.state.limit, second.service.facts.engine!.boots]).toEqual([2, 2]);
  });

  test('never sees boots and time fall, nor takes an old set, around starts that cannot be saved', async () => {
    const folder = tempFolder();
    const obstacle = join(folder, 'state.json.new');
    const clocks: number[][] = [];
    const socket = await udpSocket();
    let oldSet: Buffer | undefined;
    for (const isSaved of [true, false, false, true]) {
      if (!isSaved) mkdirSync(obstacle);
      const { service, tools, rejected } = await startService(AGENT, folder);
      const [address] = service.agent.addresses;
      if (oldSet) {
        socket.send(oldSet, portOf(address), '127.0.0.1');
        await pollUntil(() => rejected('time_window') === 1);
      }
      const relay = await recordingRelay(address);
      await new SnmpTools(relay.address, NOC).set(LIMIT, 'i', 1);
      oldSet = relay.requests.at(-1);
      const { stdout } = await tools(NOC).run('snmpget', '-Oqv', `${ENGINE}.2.0`, `${ENGINE}.3.0`);
      clocks.push(stdout.match(/\d+/g)!.map(Number));
      await service.close();
      if (!isSaved) rmdirSync(obstacle);
      // Engine time counts whole seconds.
      await sleep(1000);
    }
    expect(clocks.map(([boots]) => boots)).toEqual([1, 1, 1, 2]);
    expect(clocks[1][1]).toBeGreaterThan(clocks[0][1]);
    expect(clocks[2][1]).toBeGreaterThan(clocks[1][1]);
  }, 30_000);

  test('needs the right time, which a manager learns from the report', async () => {
    const { tools, rejected, service } = await startService({ ...AGENT, engine_id: '0x8000000005aabbcc' });
    const early = [...NOC, '-e', '8000000005aabbcc', '-Z', `${service.facts.engine!.boots - 1},1`];
    expect((await tools(early).run('snmpget', '-r1', '-Oqv', SERVICES)).stdout).toBe('72\n');
    expect([rejected('time_window'), rejected('unknown_engine')]).toEqual([1, 0]);
    const late = [...NOC, '-e', '8000000005aabbcc', '-Z', `${service.facts.engine!.boots},500`];
    await tools(late).run('snmpget', SERVICES);
    expect(rejected('time_window')).toBe(2);
  });

  describe('with real requests to damage', () => {
    async function recorded() {
      const started = await startService();
      const [address] = started.service.agent.addresses;
      const relay = await recordingRelay(address);
      for (const credentials of [v1('admin'), v2c('admin'), NOC]) {
        await new SnmpTools(relay.address, credentials).set(
          `${EXAMPLE}.1.1.2.2`,
          'o',
          '.1.3.6.1.2.1.2.2.1.1.1',
          `${EXAMPLE}.1.1.8.2`,
          'i',
          5,
        );
      }
      await new SnmpTools(relay.address, v2c('admin')).run('snmpbulkget', '-Cr500', SYSTEM, EXAMPLE);
      return { ...started, requests: relay.requests, port: portOf(address), socket: await udpSocket() };
    }

    test('every datagram is answered or counted, and none makes the agent fail', async () => {
      const { requests, socket, port, service, log, tools } = await recorded();
      const { counters } = service.facts;
      const handled = () =>
        [...Object.values(counters.rejected), ...counters.answered.values()].reduce((a, b) => a + b);
      const damage = fc.tuple(
        fc.constantFrom(...requests),
        fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 3 }),
        fc.nat(600),
      );
      const datagrams = fc.sample(damage, sampleOptions(5, 3000)).map(([request, edits, length]) => {
        const datagram = Buffer.from(request.subarray(0, length));
        for (const [at, byte] of edits) datagram[at % request.length] = byte;
        return datagram;
      });
      while (datagrams.length > 0) {
        const expected = counters.received + Math.min(100, datagrams.length);
        for (const datagram of datagrams.splice(0, 100)) socket.send(datagram, port, '127.0.0.1');
        await pollUntil(() => counters.received === expected && handled() >= expected);
      }
      expect(counters.rejected.malformed).toBeGreaterThan(100);
      expect(log.filter((line) => /failed|genErr/.test(line))).toEqual([]);
      expect(await tools().get(SERVICES)).toBe('72');
    });

    test('requests that pile up behind a slow one are shed and counted', async () => {
      const { requests, socket, port, service, mib, rejected, tools } = await recorded();
      let release = () => {};
      jest.spyOn(mib, 'set').mockReturnValue(new Promise((resolve) => (release = resolve)));
      const { counters } = service.facts;
      const before = counters.received;
      for (let sent = 50; sent <= 400; sent += 50) {
        for (let i = 0; i < 50; i++) socket.send(requests[0], port, '127.0.0.1');
        await pollUntil(() => counters.received === before + sent);
      }
      expect(rejected('overload')).toBe(400 - 256 - 1);
      release();
      await once(socket, 'message');
      expect(await tools().get(SERVICES)).toBe('72');
    });
  });
});
