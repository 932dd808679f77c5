import { bytes, zeros } from '../../src/synthetic';
import { binaryRequest } from '../protocols/scripts/memcached';
import { describeWithPeers, testWithPeers } from '../support/peers';
import { tempFile } from '../support/processes';
import { expectMeasured, listening, watchedLink } from './protocols-support';

describeWithPeers(['root', 'libpcap'], 'real brokers and caches', () => {
  let link: Awaited<ReturnType<typeof watchedLink>>;

  beforeAll(async () => {
    link = await watchedLink();
  });

  testWithPeers(['mosquitto', 'mosquitto_pub', 'mosquitto_sub'], 'Mosquitto, on another port', async () => {
    const { client, server, address, exporter } = link;
    const rules = tempFile('acl', 'topic readwrite hall/#\n');
    const config = tempFile(
      'mosquitto.conf',
      `user root\nlistener 7001\nallow_anonymous true\nacl_file ${rules}\n`,
    );
    await listening(server, server.start('mosquitto', ['-c', config]), 7001);
    const run = (program: string, options: string) => () =>
      client.run(`mosquitto_${program}`, ['-h', address, '-p', '7001', ...options.split(' ')]);
    const expectCaused = (responses: number, failed: number, action: () => Promise<unknown>) =>
      expectMeasured(exporter, 'mqtt', { responses, failed, seconds: 0 }, action);

    // Each run connects first. QoS 0 has no answer, and QoS 2 has two.
    for (const version of ['mqttv31', 'mqttv311', 'mqttv5'])
      for (const qos of [0, 1, 2])
        await expectCaused(
          1 + 3 * qos,
          0,
          run('pub', `-V ${version} -q ${qos} -r -t hall/a -m 21 --repeat 3`),
        );
    await expectCaused(2, 1, run('pub', '-V mqttv5 -q 1 -t cellar -m 21'));
    // The retained message is delivered, which is no transaction.
    await expectCaused(2, 0, run('sub', '-q 2 -t hall/# -C 1'));
  });

  testWithPeers(['memcached', 'bash'], 'memcached', async () => {
    const { client, server, address, exporter } = link;
    await listening(server, server.start('memcached', ['-u', 'root', '-l', address, '-U', '11211']), 11211);
    const expectCaused = (responses: number, failed: number, transport: string, requests: Buffer) =>
      expectMeasured(exporter, 'memcached', { responses, failed, seconds: 0, concurrent: responses }, () => {
        const read = transport === 'tcp' ? 'cat' : 'head -c 1';
        const script = `exec 3<>/dev/${transport}/${address}/11211; cat $0 >&3; ${read} <&3`;
        return client.output('bash', ['-c', script, tempFile('requests', requests)]);
      });

    const lines = [
      ...[
        'set a 0 0 100000',
        'x'.repeat(100_000),
        'set b 0 0 1 noreply',
        '1',
        'get a b c',
        'get c',
        'incr b 1',
      ],
      ...[
        'incr a 1',
        'nonsense',
        'stats',
        'mg b v q',
        'mg c v q',
        'mn',
        'mg c v',
        'delete b noreply',
        'quit',
        '',
      ],
    ];
    await expectCaused(9, 2, 'tcp', bytes(lines.join('\r\n')));
    const packets = [
      binaryRequest(0x11, 'b', zeros(8), 'text'), // A quiet set.
      ...['b', 'c'].flatMap((key) => [binaryRequest(0x00, key), binaryRequest(0x0d, key)]), // Gets, and quiet ones.
      binaryRequest(0x05, 'b', zeros(20)), // An increment of text.
      binaryRequest(0x10), // Statistics.
      binaryRequest(0x07), // Quit.
    ];
    await expectCaused(4, 1, 'tcp', bytes(...packets));
    await expectCaused(1, 0, 'udp', bytes([0, 1, 0, 0, 0, 1, 0, 0], 'get a\r\n'));
  });
});
