import { Time } from '../../src/util/time';
import { EXAMPLE_MIB } from '../mib/example';
import { describeWithPeers } from '../support/peers';
import { freePort, pollUntil } from '../support/processes';
import { startTrapReceiver } from '../support/snmp';
import { EXAMPLE, startService, udpSocket } from './service';

const NUMERIC = ['-On'];
const ENGINE_ID = '8000000005aabbcc';
const user = { name: 'noc', auth_password: 'auth-secret', privacy_password: 'privacy-secret' };
const meterAlarm = EXAMPLE_MIB.notification('meterAlarm', '0.7', 'An alarm.', ['meterHigh', 'meterHCPkts']);
const OBJECTS = { [`${EXAMPLE}.1.1.4.1`]: '9', [`${EXAMPLE}.2.1.2.1`]: String(2n ** 60n) };

async function sender(...receivers: object[]) {
  // Receivers that a reload adds get no coldStart.
  const started = await startService({});
  await started.configure({ receivers, engine_id: ENGINE_ID });
  const { mib, service, metric } = started;
  mib.context.engine.clock.advanceTo(3 * Time.Second);
  const varbinds = [mib.varbind('meterHigh', [1]), mib.varbind('meterHCPkts', [1], 2n ** 60n)];
  return {
    ...started,
    send: (community?: string) =>
      service.notifier.send(meterAlarm, varbinds, community ? Buffer.from(community) : undefined),
    outcome: (address: string, outcome: string) => metric('rmon_snmp_notifications_total', address, outcome),
  };
}

describeWithPeers(['snmptrapd'], 'snmptrapd receives, with the agent off,', () => {
  test.each([
    [{ community: 'traps' }, 'TRAP2, SNMP v2c, community traps'],
    [{ community: 'traps', type: 'inform' }, 'INFORM, SNMP v2c, community traps'],
    [{ version: 'v3', user }, 'TRAP2, SNMP v3, user noc'],
    [{ version: 'v3', user, type: 'inform' }, 'INFORM, SNMP v3, user noc'],
  ])('%j', async (settings, security) => {
    const keys = 'noc SHA-256 auth-secret AES privacy-secret';
    const { address, waitFor } = await startTrapReceiver(
      [`createUser -e ${ENGINE_ID} ${keys}`, `createUser ${keys}`],
      NUMERIC,
    );
    const { send, outcome } = await sender({ address, ...settings });
    send();
    const [received] = await waitFor(1);
    expect(received.security).toContain(security);
    expect(received.values).toEqual({
      '.1.3.6.1.2.1.1.3.0': '300',
      '.1.3.6.1.6.3.1.1.4.1.0': `${EXAMPLE}.0.7`,
      ...OBJECTS,
    });
    await pollUntil(() => outcome(address, 'sent') === 1);
  });

  test("a v1 trap without its Counter64, under the event's community", async () => {
    const { address, waitFor } = await startTrapReceiver([], NUMERIC);
    (await sender({ address, version: 'v1', community: 'traps' })).send('urgent');
    expect(await waitFor(1)).toEqual([
      {
        security: 'TRAP, SNMP v1, community urgent',
        v1Trap: `${EXAMPLE} 6 .7`,
        values: { [`${EXAMPLE}.1.1.4.1`]: '9' },
      },
    ]);
  });

  test('an inform that was sent before it started, across a reload', async () => {
    const port = await freePort('udp');
    const receiver = {
      address: `127.0.0.1:${port}`,
      community: 'traps',
      type: 'inform',
      timeout: '300ms',
      retries: 100,
    };
    const { send, metric, configure } = await sender(receiver);
    send();
    await pollUntil(() => Number(metric('rmon_snmp_notification_retries_total', receiver.address)) > 0);
    await configure({ receivers: [{ ...receiver, community: 'renamed' }] });
    const { waitFor } = await startTrapReceiver([], NUMERIC, port);
    expect((await waitFor(1))[0].security).toContain('community renamed');
  });

  test('no inform with a wrong password, which counts as failed', async () => {
    const { address, received } = await startTrapReceiver(
      ['createUser noc SHA-256 another-secret AES privacy-secret'],
      NUMERIC,
    );
    const { send, outcome } = await sender({
      address,
      version: 'v3',
      user,
      type: 'inform',
      timeout: '200ms',
      retries: 0,
    });
    send();
    await pollUntil(() => outcome(address, 'failed') === 1);
    expect(received()).toEqual([]);
  });
});

test('a silent receiver is tried again and given up, its queue is bounded, and others are served', async () => {
  const [silent, other] = [await udpSocket(), await udpSocket()];
  const [address, otherAddress] = [silent, other].map((socket) => `127.0.0.1:${socket.address().port}`);
  const tries: Buffer[] = [];
  silent.on('message', (datagram) => tries.push(datagram));
  const { send, outcome, metric, log } = await sender(
    { address, community: 'traps', type: 'inform', timeout: '20ms', retries: 2 },
    { address: otherAddress, community: 'traps' },
  );
  for (let i = 0; i < 1_100; i++) send();
  expect([metric('rmon_snmp_queued_notifications', address), outcome(address, 'dropped')]).toEqual([
    1_001, 99,
  ]);
  await pollUntil(() => outcome(otherAddress, 'sent') === 1_001 && Number(outcome(address, 'failed')) >= 2);
  expect(tries.slice(0, 4).map((datagram) => datagram.equals(tries[0]))).toEqual([true, true, true, false]);
  expect(log).toEqual([`cannot notify ${address}: no acknowledgement`]);
});
