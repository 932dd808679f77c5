import { Scenario, toPcap } from '../../src/synthetic';
import { runExporter } from '../support/exporter';
import { createLink, Namespace } from '../support/namespace';
import { describeWithPeers } from '../support/peers';
import { pollUntil, tempFile } from '../support/processes';
import { serveWithAgent, SNMP_TOOLS, SnmpTools, v2c, WITH_NAMES } from '../support/snmp';

const READ = ['-r', tempFile('arp.pcap', toPcap(new Scenario().arp()))];

/** Like a stateful firewall, it takes an answer only from the address that it asked. */
const STRICT_RELAY = `
  const [host, port] = process.argv.slice(1);
  const dgram = require('node:dgram');
  const [near, far] = [dgram.createSocket('udp4'), dgram.createSocket(host.includes(':') ? 'udp6' : 'udp4')];
  let manager;
  far.on('error', () => {}).on('message', (answer) => near.send(answer, manager.port, manager.address));
  near.on('message', (request, sender) => { manager = sender; far.send(request); });
  far.connect(port, host, () => near.bind(0, '127.0.0.1', () => console.log('relay', near.address().port)));`;

async function throughFirewall(namespace: Namespace, host: string, port: string) {
  const relay = namespace.start(process.execPath, ['-e', STRICT_RELAY, host, port]);
  const [, near] = await relay.waitForOutput(/relay \D*(\d+)\D/);
  return new SnmpTools(`127.0.0.1:${near}`, [...v2c('admin'), ...WITH_NAMES], namespace);
}

describeWithPeers([...SNMP_TOOLS, 'root'], 'on a host with several addresses', () => {
  test.each([
    [':0', ['10.99.0.2', '10.99.0.3', 'fd00::2', 'fd00::3', 'fe80::3%client0']],
    ['0.0.0.0:161', ['10.99.0.2', '10.99.0.3']],
    ['[::]:161', ['fd00::2', 'fd00::3']],
  ])('a listener on %s answers from the address that was asked', async (listen, hosts) => {
    const { client, server } = await createLink({ ipv6: true });
    await client.namespace.ip('address add fd00::1/64 dev client0');
    for (const address of ['10.99.0.3/24', 'fd00::2/64', 'fd00::3/64', 'fe80::3/64'])
      await server.namespace.ip(`address add ${address} dev server0`);
    const { snmp } = await serveWithAgent(READ, { snmp: { listen } }, { namespace: server.namespace });
    for (const host of hosts) {
      const manager = await throughFirewall(client.namespace, host, snmp.address.split(':').at(-1)!);
      expect([host, await manager.get('ifNumber.0')]).toEqual([host, '1']);
    }
  });

  test('a wildcard listener takes any local address, also a later one, and shares its port with nobody', async () => {
    const namespace = await Namespace.create();
    const config = {
      snmp: { listen: ':1161', communities: [{ name: 'admin' }], allow: ['127.0.0.0/8', '10.99.0.7'] },
    };
    await serveWithAgent(READ, config, { namespace });
    const second = await runExporter([...READ, '--web.listen-address', '127.0.0.1:0'], { config, namespace });
    expect(second.stderr).toContain('cannot listen for SNMP on :1161: the port is already in use');

    await namespace.ip('address add 10.99.0.7/32 dev lo');
    for (const host of ['127.0.0.2', '10.99.0.7'])
      expect(await (await throughFirewall(namespace, host, '1161')).get('ifNumber.0')).toBe('1');
  });
});

describeWithPeers([...SNMP_TOOLS, 'root', 'libpcap'], 'ifLastChange', () => {
  test('is 0 at first, and then the sysUpTime at which the link went down or came back', async () => {
    const { client, server } = await createLink();
    const { snmp } = await serveWithAgent(['-i', server.device], {}, { namespace: server.namespace });
    const ticks = async (name: string) => Number(await snmp.get(name));
    await pollUntil(async () => (await ticks('sysUpTime.0')) > 200);
    expect(await ticks('ifLastChange.1')).toBe(0);
    for (const state of ['down', 'up']) {
      const before = await ticks('sysUpTime.0');
      await client.namespace.ip(`link set ${client.device} ${state}`);
      await pollUntil(async () => (await ticks('ifLastChange.1')) > before);
      expect(await ticks('ifLastChange.1')).toBeLessThanOrEqual(await ticks('sysUpTime.0'));
      expect(await snmp.get('ifOperStatus.1')).toBe(state);
    }
  });
});
