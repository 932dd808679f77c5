import { serve } from '../support/exporter';
import { connect, createLink } from '../support/namespace';
import { describeWithPeers } from '../support/peers';
import { pollUntil } from '../support/processes';

const ECHOES = 20;

describeWithPeers(['root', 'libpcap', 'ping'], 'a tap on two interfaces', () => {
  test('is one source, in which each echo meets its reply', async () => {
    const { client, server } = await createLink();
    const back = { ...client, device: 'client1', address: '10.98.0.1', mac: '02:00:00:00:98:01' };
    const exit = { ...server, device: 'server1', address: '10.98.0.2', mac: '02:00:00:00:98:02' };
    await connect(back, exit);
    // Requests take the first link and replies the second.
    for (const { namespace } of [client, server])
      await namespace.shell('for f in /proc/sys/net/ipv4/conf/*/rp_filter; do echo 0 > $f; done');
    await server.namespace.ip(`route add ${client.address}/32 via ${back.address}`);
    const config = {
      taps: [{ name: 'uplink', in: server.device, out: exit.device }],
      links: [{ source: 'uplink', speed: '1Gbit/s' }],
      rmon: { capture_buffers: { enabled: true }, channels: [{ index: 1, accept: 'failed', buffer: {} }] },
    };
    const exporter = await serve([], { config, namespace: server.namespace });
    await client.namespace.output('ping', ['-n', '-c', String(ECHOES), '-i', '0.01', server.address]);

    await pollUntil(async () => (await exporter.scrape()).sum('rmon_link_frames_total') === 2 * ECHOES);
    const scrape = await exporter.scrape();
    expect(scrape.sum('rmon_link_frames_total', { source: 'uplink', direction: 'out' })).toBe(ECHOES);
    expect(scrape.sum('rmon_art_response_seconds_count', { application: 'icmp' })).toBe(ECHOES);
    expect(scrape.sum('rmon_link_speed_bytes_per_second')).toBe(125e6);
    const { buffers } = JSON.parse((await exporter.get('/api/v1/capture-buffers')).body);
    expect(buffers).toMatchObject([{ source: 'uplink', frames: 2 * ECHOES }]);
    expect((await exporter.stop()).code).toBe(0);
  });
});
