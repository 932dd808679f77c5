// A client and a server with a router between them, which can delay, drop or throttle what it forwards.
import { join } from 'node:path';
import { connect, type LinkEnd, Namespace } from '../support/namespace';
import { tempFolder } from '../support/processes';

/** Whatever keeps time in user space gets the processor first, so that a busy machine adds little. */
export const URGENT = ['-n', '-15'];

export interface Path {
  client: LinkEnd;
  server: LinkEnd;
  router: Namespace;
}

function end(namespace: Namespace, device: string, subnet: number, host: number): LinkEnd {
  return { namespace, device, address: `10.99.${subnet}.${host}`, mac: `02:00:00:00:0${subnet}:0${host}` };
}

/** Without offloads, each packet in a capture and in the router is one segment with a true checksum. */
async function attach(host: LinkEnd, gateway: LinkEnd) {
  await connect(host, gateway);
  await host.namespace.shell(
    `ethtool -K ${host.device} tx off tso off gso off
     ip route add default via ${gateway.address} congctl cubic`,
  );
}

export async function createPath(): Promise<Path> {
  const [near, router, far] = await Promise.all([Namespace.create(), Namespace.create(), Namespace.create()]);
  const [client, server] = [end(near, 'client0', 1, 1), end(far, 'server0', 2, 1)];
  await Promise.all([
    attach(client, end(router, 'toclient', 1, 2)),
    attach(server, end(router, 'toserver', 2, 2)),
    router.shell('echo 1 > /proc/sys/net/ipv4/ip_forward'),
  ]);
  return { client, server, router };
}

/** Not every kernel has netem, so the router's leg to the server goes through two taps and wirefilter. */
export async function addRoundTrip({ client, server, router }: Path, seconds: number) {
  const gateway = end(router, 'inner', 2, 2);
  await router.shell(
    `ip address flush dev toserver; ip link set toserver address 02:00:00:00:02:03
     ip tuntap add inner mode tap; ip tuntap add outer mode tap
     ip link add bridge0 type bridge mcast_snooping 0
     for port in outer toserver; do ip link set $port master bridge0 up; done
     ip link set bridge0 up; ip link set inner address ${gateway.mac} up
     ip address add ${gateway.address}/24 dev inner`,
  );
  const socket = join(tempFolder(), 'hub');
  const hub = router.start('nice', [...URGENT, 'vde_switch', '--hub', '--tap', 'inner', '--sock', socket]);
  await hub.waitUntil(() => router.output('test', ['-S', join(socket, 'ctl')]));
  const eachWayMs = String((seconds * 1000) / 2);
  const wire = router.start('nice', [
    ...URGENT,
    'wirefilter',
    '-v',
    `${socket}:tap://outer`,
    '-d',
    eachWayMs,
  ]);
  await wire.waitUntil(async () => (await router.ip('link show outer')).includes('LOWER_UP'));
  await router.ip(`neighbour replace ${server.address} lladdr ${server.mac} dev inner nud permanent`);
  await wire.waitUntil(() => client.namespace.output('ping', ['-c1', '-W1', server.address]));
}

/**
 * Drops the first segment of each HTTP response, and its fast retransmission too. Only the server's timer, set
 * to `timeoutSeconds`, then repairs the loss. The client sees a hole, and the server its own retransmissions.
 */
export async function loseFirstSegments({ server, router }: Path, timeoutSeconds: number) {
  // The payload follows a TCP header of 32 bytes, which includes the timestamps.
  const startsWithHttp = `@th,${32 * 8},32 0x${Buffer.from('HTTP').toString('hex')}`;
  const input = `table ip faults {
    chain forward {
      type filter hook forward priority 0
      tcp sport 80 ${startsWithHttp} numgen inc mod 3 < 2 drop
    }
  }\n`;
  await router.output('sh', ['-c', 'cat | nft -f -'], { input });
  const route = (await server.namespace.ip('route show default')).trim();
  await server.namespace.ip(`route change ${route} rto_min ${timeoutSeconds * 1000}ms`);
}

/** Towards the client, with a queue so long that nothing is dropped. */
export async function limitRate({ router }: Path, bitsPerSecond: number) {
  await router.shell(`tc qdisc add dev toclient root tbf rate ${bitsPerSecond}bit burst 3000 limit 1000000`);
}

/** Fixes the client's receive buffer, so that its window closes soon after it stops reading. */
export async function limitReceiveBuffer({ client }: Path, bytes: number) {
  await client.namespace.shell(`echo ${bytes} ${bytes} ${bytes} > /proc/sys/net/ipv4/tcp_rmem`);
}
