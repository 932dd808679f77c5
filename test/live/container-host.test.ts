import { join } from 'node:path';
import { analyzeMetrics, serve } from '../support/exporter';
import { Namespace } from '../support/namespace';
import { describeWithPeers } from '../support/peers';
import { pollUntil, tempFile } from '../support/processes';
import type { Scrape } from '../support/scrape';

const PEER = join(__dirname, 'container-host-peer.js');
const REQUESTS = 3;

/** Leaves out the scrapes. */
const FILTER = 'port 5000 or port 7000 or port 8080';

const RULES = `table inet nat {
  chain prerouting {
    type nat hook prerouting priority -100
    meta l4proto { tcp, udp } th dport 8080 dnat ip to 10.98.0.2:5000
    meta l4proto { tcp, udp } th dport 8080 dnat ip6 to [fd98::2]:5000
  }
  chain output {
    type nat hook output priority -100
    meta l4proto { tcp, udp } th dport 7000 redirect to :5000
  }
  chain postrouting {
    type nat hook postrouting priority 100
    ip saddr 10.98.0.0/24 masquerade fully-random
    ip6 saddr fd98::/64 masquerade fully-random
  }
}`;

/** A host with an uplink to the outside, and two containers on a bridge. Each but the last runs a server. */
async function createHost() {
  const [host, outside, web, other] = await Promise.all(
    [1, 2, 3, 4].map(() => Namespace.create({ ipv6: true })),
  );
  const addresses = (device: string, net: number, last: number) =>
    `ip address add 10.${net}.0.${last}/24 dev ${device}; ip address add fd${net}::${last}/64 dev ${device}
     ip link set ${device} up`;
  await host.shell(
    `echo 1 > /proc/sys/net/ipv4/ip_forward; echo 1 > /proc/sys/net/ipv6/conf/all/forwarding
     ip link add uplink type veth peer name eth0 netns ${outside.name}; ${addresses('uplink', 99, 1)}
     ip link add bridge0 type bridge mcast_snooping 0; ${addresses('bridge0', 98, 1)}
     ip link add veth2 up master bridge0 type veth peer name eth0 netns ${web.name}
     ip link add veth3 up master bridge0 type veth peer name eth0 netns ${other.name}
     ethtool -K uplink tso off; nft -f ${tempFile('rules.nft', RULES)}`,
  );
  for (const [namespace, net, last] of [
    [outside, 99, 2],
    [web, 98, 2],
    [other, 98, 3],
  ] as const) {
    await namespace.shell(
      `${addresses('eth0', net, last)}; ip route add default via 10.${net}.0.1; ip route add default via fd${net}::1`,
    );
  }
  await Promise.all(
    [host, outside, web].map((each) =>
      each.start(process.execPath, [PEER, 'serve', '5000']).waitForOutput(/listening/),
    ),
  );
  return { host, outside, other };
}

describeWithPeers(['root', 'libpcap', 'nft', 'ethtool', 'tcpdump', 'curl'], 'a container host', () => {
  test('counts each exchange once, live on `any` and in a capture with the older header', async () => {
    const { host, outside, other } = await createHost();
    const exporter = await serve(['-i', 'any', '--capture.filter', FILTER], { namespace: host });
    const file = tempFile('any.pcap', '');
    const tcpdump = host.start('tcpdump', [
      '-i',
      'any',
      '-y',
      'LINUX_SLL',
      '-Z',
      'root',
      '-B',
      '32768',
      '-U',
      '-w',
      file,
      FILTER,
    ]);
    await tcpdump.waitForOutput(/listening on/);

    // Who asks, at which address and port, and who really answers.
    const paths = [
      [outside, '10.99.0.1', 8080, '10.98.0.2'],
      [outside, 'fd99::1', 8080, 'fd98::2'],
      [other, '10.99.0.2', 5000, '10.99.0.2'],
      [other, 'fd99::2', 5000, 'fd99::2'],
      [other, '10.99.0.1', 8080, '10.98.0.2'],
      [other, 'fd99::1', 8080, 'fd98::2'],
      [host, '10.99.0.2', 7000, '127.0.0.1'],
      [host, 'fd99::2', 7000, '::1'],
    ] as const;
    await Promise.all(
      paths.map(([client, address, port]) =>
        client.output(process.execPath, [PEER, 'ask', address, `${port}`, `${REQUESTS}`]),
      ),
    );

    function expectEachOnce(scrape: Scrape) {
      for (const application of ['http', 'dns']) {
        const count = (name: string, labels = {}) => scrape.sum(name, { application, ...labels });
        expect(count('rmon_art_response_seconds_count')).toBe(REQUESTS * paths.length);
        expect(count('rmon_art_response_seconds_sum')).toBeGreaterThan(0.035 * REQUESTS * paths.length);
        for (const [, , , server] of paths) {
          const expected = REQUESTS * paths.filter((path) => path[3] === server).length;
          expect([server, count('rmon_server_transactions_total', { server })]).toEqual([server, expected]);
        }
      }
      // Each response is 100 kB. A loaded machine may send a little of it twice.
      const responses = scrape.sum('rmon_ip_bytes_total')! / 100_000 / (REQUESTS * paths.length);
      expect(responses).toBeGreaterThan(1);
      expect(responses).toBeLessThan(1.3);
      expect(
        scrape.sum('rmon_protocol_bytes_total')! + scrape.sum('rmon_capture_repeated_bytes_total')!,
      ).toBe(scrape.sum('rmon_link_bytes_total'));
      expect(scrape.sum('rmon_tcp_unseen_bytes_total') ?? 0).toBe(0);
      return true;
    }
    await pollUntil(async () => expectEachOnce(await exporter.scrape()));
    expect((await exporter.get('/api/v1/overview')).body).not.toContain('duplicate_frames');
    await pollUntil(async () => expectEachOnce(await analyzeMetrics([file])));
  }, 120_000);

  test('is warned that several workers cannot follow translation', async () => {
    const exporter = await serve(['-i', 'any', '--capture.workers', '2'], {
      namespace: await Namespace.create(),
    });
    await pollUntil(() => exporter.process.stderr.includes('can count twice'));
    expect(exporter.process.stderr).toMatch(/WARN any is shared by flow/);
  });

  test('is measured from what its packet filter logs', async () => {
    const host = await Namespace.create({ ipv6: true });
    const rules = `table inet watch {
      chain input { type filter hook input priority 0; th dport 5000 log group 5; th sport 5000 log group 5; }
    }`;
    await host.output('nft', ['-f', tempFile('log.nft', rules)]);
    await host.start(process.execPath, [PEER, 'serve', '5000']).waitForOutput(/listening/);
    const file = tempFile('nflog.pcap', '');
    await host
      .start('tcpdump', ['-i', 'nflog:5', '-Z', 'root', '-U', '-w', file])
      .waitForOutput(/listening on/);
    await host.output(process.execPath, [PEER, 'ask', '127.0.0.1', '5000', `${REQUESTS}`]);
    await pollUntil(async () => {
      expect((await analyzeMetrics([file])).sum('rmon_art_response_seconds_count')).toBe(2 * REQUESTS);
      return true;
    });
  }, 60_000);
});
