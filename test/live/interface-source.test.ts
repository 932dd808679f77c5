import { join } from 'node:path';
import { bringUp, connect, createLink, type LinkEnd } from '../support/namespace';
import { describeWithPeers } from '../support/peers';
import { pollUntil, type ProcessOptions, startProcess } from '../support/processes';
import { withoutModules } from '../support/without-modules';
import { sendFrames } from './link-traffic';

async function startProbe(end: LinkEnd, settings: object, options: ProcessOptions = {}) {
  const args = [join(__dirname, 'source-probe.js'), end.device, JSON.stringify(settings)];
  const child = startProcess(process.execPath, args, { prefix: end.namespace.prefix, ...options });
  const reports = () => child.stdout.split('\n').slice(0, -1);
  async function ask(request = {}) {
    const answered = reports().length;
    child.child.stdin.write(`${JSON.stringify(request)}\n`);
    return JSON.parse(await child.waitUntil(() => reports()[answered]));
  }
  await ask();
  return {
    child,
    ask,
    reaches: (expected: object) =>
      pollUntil(async () => expect(await ask()).toMatchObject(expected) ?? true, 15_000),
    async stop() {
      child.child.stdin.end();
      expect((await child.exited).code).toBe(0);
      return JSON.parse(reports().at(-1)!);
    },
  };
}

for (const backend of ['libpcap', 'cap']) {
  describeWithPeers(['root', 'tcpreplay', 'setpriv', backend], `the ${backend} backend`, () => {
    test('tells direction, time and lengths, and describes the link', async () => {
      const { client, server } = await createLink();
      await server.namespace.ip('link set server0 mtu 1400');
      const probe = await startProbe(server, { backend, snap_length: 96 });
      const startedAt = Date.now();
      await sendFrames(client, server, 30, { length: 1000 });
      await sendFrames(server, client, 20, { length: 70 });

      const report = await probe.stop();
      expect(report).toMatchObject({
        backend,
        frames: 50,
        outbound: 20,
        capturedBytes: 30 * 96 + 20 * 70,
        wireBytes: 30 * 1000 + 20 * 70,
        mac: server.mac.replaceAll(':', ''),
        mtu: 1400,
        // What Linux gives every veth.
        speedBitsPerSecond: 10e9,
        duplex: 'full',
      });
      expect(report.droppedFrames).toBe(backend === 'cap' ? undefined : 0);
      expect(report.lastFrameMs).toBeGreaterThan(startedAt);
      expect(report.lastFrameMs).toBeLessThan(Date.now());
    });

    test('keeps only what the filter lets through, and moves time on while the link is silent', async () => {
      const { client, server } = await createLink();
      const probe = await startProbe(server, { backend, filter: 'greater 500' });
      await sendFrames(client, server, 7, { length: 100 });
      await sendFrames(client, server, 5, { length: 600 });
      const silentFrom = Date.now();
      await pollUntil(async () => (await probe.ask()).idleMs > silentFrom);
      expect(await probe.stop()).toMatchObject({ frames: 5 });
    });

    test('carries on after the link was down, and after it was made anew', async () => {
      const { client, server } = await createLink();
      await server.namespace.ip('link set server0 down');
      const probe = await startProbe(server, { backend });
      expect(await probe.ask()).toMatchObject({ up: false, outages: 0 });
      const flaps = [
        { restore: () => bringUp(server, client), interrupt: 'link set server0 down' },
        { restore: () => bringUp(server, client), interrupt: 'link delete server0' },
        { restore: () => connect(client, server), interrupt: 'link delete server0' },
      ];
      for (const [round, { restore, interrupt }] of flaps.entries()) {
        await restore();
        await probe.reaches({ up: true, outages: round });
        await sendFrames(client, server, 10);
        await probe.reaches({ frames: 10 * (round + 1) });
        await server.namespace.ip(interrupt);
        await probe.reaches({ up: false, outages: round + 1 });
      }
      expect(await probe.stop()).toMatchObject({ frames: 30 });
    });

    test('needs no capability but CAP_NET_RAW', async () => {
      const { client, server } = await createLink();
      const prefix = [
        ...server.namespace.prefix,
        'setpriv',
        '--bounding-set=-all,+net_raw',
        '--inh-caps=-all',
      ];
      const probe = await startProbe(server, { backend }, { prefix });
      await sendFrames(client, server, 3);
      await probe.reaches({ frames: 3 });
      expect(await probe.stop()).toMatchObject({ speedBitsPerSecond: 10e9 });
    });

    test('counts a frame on loopback once, as inbound', async () => {
      const { server } = await createLink();
      const loopback = { ...server, device: 'lo', mac: '00:00:00:00:00:00' };
      const probe = await startProbe(loopback, { backend });
      await sendFrames(loopback, loopback, 10);
      await probe.reaches({ frames: 10 });
      expect(await probe.stop()).toMatchObject({ frames: 10, outbound: 0 });
    });
  });
}

describeWithPeers(['root', 'tcpreplay', 'libpcap'], 'libpcap', () => {
  test('accounts for every frame of an overload, across a link that is made anew', async () => {
    const { client, server } = await createLink();
    const probe = await startProbe(server, { buffer_size: 1_048_576 });
    for (const outages of [1, 2]) {
      await probe.reaches({ up: true });
      probe.child.child.kill('SIGSTOP');
      await sendFrames(client, server, 20_000, { length: 500 });
      await server.namespace.ip('link delete server0');
      await connect(client, server);
      probe.child.child.kill('SIGCONT');
      await probe.reaches({ outages });
    }
    const { frames, droppedFrames } = await probe.stop();
    expect(droppedFrames).toBeGreaterThan(20_000);
    expect(frames + droppedFrames).toBe(40_000);
  });

  test('takes new settings in mid-stream without losing or repeating frames, and refuses bad ones', async () => {
    const { client, server } = await createLink();
    const probe = await startProbe(server, {});
    const sending = sendFrames(client, server, 400, { rate: '--pps=300' });
    await pollUntil(async () => (await probe.ask()).frames > 0);
    await probe.ask({ settings: { snap_length: 64 } });
    expect((await probe.ask({ settings: { filter: 'tcp port' } })).refusal).toMatch(/invalid capture filter/);
    await sending;
    await sendFrames(client, server, 10);

    const report = await probe.stop();
    expect(report).toMatchObject({ frames: 410, outages: 0 });
    expect(report.capturedBytes).toBeLessThan(report.wireBytes);
  });

  test.each([true, false])('promiscuous: %s reaches the kernel', async (promiscuous) => {
    const { server } = await createLink();
    await startProbe(server, { promiscuous });
    expect(await server.namespace.ip('-details link show server0')).toContain(`promiscuity ${+promiscuous}`);
  });

  test('`any` sees every interface', async () => {
    const { client, server } = await createLink();
    const probe = await startProbe({ ...server, device: 'any' }, {});
    await sendFrames(client, server, 4);
    await sendFrames({ ...server, device: 'lo' }, server, 3);
    expect(await probe.stop()).toMatchObject({ frames: 7, promiscuous: false });
    expect(probe.child.stderr).toBe('');
  });

  test("lists its own namespace's interfaces and best default route where /sys shows another's", async () => {
    const { client, server } = await createLink();
    await server.namespace.ip('route add default dev lo metric 20');
    await server.namespace.ip(`route add default via ${client.address} metric 10`);
    const prefix = ['nsenter', `--net=/run/netns/${server.namespace.name}`];
    const probe = await startProbe(server, {}, { prefix });
    expect(await probe.ask({ list: true })).toMatchObject({
      defaultRoute: 'server0',
      interfaces: [
        { name: 'lo', loopback: true, hasDefaultRoute: false },
        {
          name: 'server0',
          up: true,
          mtu: 1500,
          speedBitsPerSecond: 10e9,
          addresses: [`${server.address}/24`],
        },
      ],
    });
    await server.namespace.ip('route flush default');
    expect((await probe.ask({ list: true })).refusal).toMatch(/no default route.* -i .*server0/);
  });
});

describeWithPeers(['root', 'tcpreplay', 'cap'], 'without koffi', () => {
  test.each([
    ['its own /sys', (end: LinkEnd) => end.namespace.prefix, 1500],
    [
      "another namespace's /sys",
      (end: LinkEnd) => ['nsenter', `--net=/run/netns/${end.namespace.name}`],
      undefined,
    ],
  ])('cap takes over, under %s', async (_, prefixOf, mtu) => {
    const { client, server } = await createLink();
    const probe = await startProbe(server, {}, { env: withoutModules('koffi'), prefix: prefixOf(server) });
    await sendFrames(server, client, 10);
    await probe.reaches({ backend: 'cap', frames: 10, outbound: 10 });
    expect((await probe.stop()).mtu).toBe(mtu);
    expect(probe.child.stderr).toMatch(/libpcap backend cannot be loaded.*using cap/);
  });
});
