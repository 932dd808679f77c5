import { join } from 'node:path';
import { type Exporter, serve } from '../support/exporter';
import { bringUp, createLink, Namespace } from '../support/namespace';
import { describeWithPeers } from '../support/peers';
import { pollUntil, tempFolder } from '../support/processes';
import { listening, THINK_SECONDS, THINKING_HANDLER } from './protocols-support';

const ROUND_TRIP_SECONDS = 0.04;
const TOLERANCE = 0.1;
const REQUESTS = 3;
/** A busy machine really does add delay, and ours is only wrong if it does so every time. */
const ATTEMPTS = 25;
/** The delay is made in user space, so those programs get the processor first. */
const URGENT = ['-n', '-15'];

/** Joins two namespaces through a third, in which wirefilter holds back each direction by half the round trip. */
async function slowLink() {
  const [{ client, server }, middle] = await Promise.all([createLink(), Namespace.create()]);
  await client.namespace.ip(`link delete ${client.device}`);
  for (const [side, { namespace, device, mac }] of Object.entries({ a: client, b: server })) {
    await middle.shell(
      `ip tuntap add tap${side} mode tap; ip link add bridge${side} type bridge mcast_snooping 0
       ip link add veth${side} type veth peer name ${device} address ${mac} netns ${namespace.name}
       for port in tap${side} veth${side}; do ip link set $port master bridge${side} up; done
       ip link set bridge${side} up`,
    );
  }
  const socket = join(tempFolder(), 'hub');
  const hub = middle.start('nice', [...URGENT, 'vde_switch', '--hub', '--tap', 'tapa', '--sock', socket]);
  await hub.waitUntil(() => middle.output('test', ['-S', join(socket, 'ctl')]));
  const delay = String((ROUND_TRIP_SECONDS * 1000) / 2);
  const filter = middle.start('nice', [...URGENT, 'wirefilter', '-v', `${socket}:tap://tapb`, '-d', delay]);
  await Promise.all([bringUp(client, server), bringUp(server, client)]);
  return { client, server, filter };
}

async function totals(exporter: Exporter) {
  const scrape = await exporter.scrape();
  const sum = (name: string) => scrape.sum(`rmon_rtm_${name}`, { class: 'http' }) ?? 0;
  return {
    count: sum('total_delay_seconds_count'),
    network: sum('network_delay_seconds_sum'),
    server: sum('server_delay_seconds_sum'),
  };
}

describeWithPeers(['root', 'libpcap', 'vde_switch', 'wirefilter', 'curl', 'nice'], 'a slow link', () => {
  test('40 ms of network and 100 ms of server are told apart, at the client and at the server', async () => {
    const { client, server, filter } = await slowLink();
    const script = `require('node:http').createServer(${THINKING_HANDLER}).listen(80)`;
    await listening(
      server.namespace,
      server.namespace.start('nice', [...URGENT, process.execPath, '-e', script]),
      80,
    );
    const curl = (path: string) =>
      client.namespace.output('curl', [
        '-sSf',
        '-m',
        '10',
        '--noproxy',
        '*',
        `http://${server.address}/${path}`,
      ]);
    await filter.waitUntil(() => curl('warm-up'));
    const exporters = await Promise.all(
      [client, server].map(({ device, namespace }) => serve(['-i', device], { namespace })),
    );

    /** The mean network and server delay that each exporter gives to a few more requests. */
    async function sample() {
      const before = await Promise.all(exporters.map(totals));
      await curl(`[1-${REQUESTS}]`);
      return Promise.all(
        exporters.map((exporter, index) =>
          pollUntil(async () => {
            const after = await totals(exporter);
            expect(after.count - before[index].count).toBe(REQUESTS);
            const mean = (part: 'network' | 'server') => (after[part] - before[index][part]) / REQUESTS;
            return { network: mean('network'), server: mean('server') };
          }),
        ),
      );
    }

    const isOff = ({ network, server }: { network: number; server: number }) =>
      !(
        Math.abs(network / ROUND_TRIP_SECONDS - 1) <= TOLERANCE &&
        Math.abs(server / THINK_SECONDS - 1) <= TOLERANCE
      );
    let means = await sample();
    for (let attempt = 1; attempt < ATTEMPTS && means.some(isOff); attempt++) means = await sample();
    expect(means.filter(isOff)).toEqual([]);
  }, 120_000);
});
