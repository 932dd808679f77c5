import { ms, Scenario } from '../../src/synthetic';
import { type Exporter, type ExporterOptions, runExporter, serve } from '../support/exporter';
import { connect, createLink, Namespace } from '../support/namespace';
import { describeWithPeers, testWithPeers } from '../support/peers';
import { pollUntil } from '../support/processes';
import { withoutModules } from '../support/without-modules';
import { replay, sendFrames } from './link-traffic';

function expectEventually(exporter: Exporter, expected: Record<string, number>) {
  return pollUntil(async () => {
    const scrape = await exporter.scrape();
    expect(Object.fromEntries(Object.keys(expected).map((name) => [name, scrape.sum(name)]))).toEqual(
      expected,
    );
    return true;
  });
}

async function expectRefusal(args: string[], message: RegExp, options: ExporterOptions = {}) {
  const { code, stderr } = await runExporter(args, { namespace: await Namespace.create(), ...options });
  expect(stderr.trimEnd().split('\n')).toEqual([expect.stringMatching(message)]);
  expect(code).toBeGreaterThan(0);
}

describeWithPeers(['root', 'libpcap', 'tcpreplay', 'curl'], 'serving a live link', () => {
  test('a link that is deleted and made again shows in the metrics, and counting goes on', async () => {
    const { client, server } = await createLink();
    const exporter = await serve(['-i', server.device], { namespace: server.namespace });
    await sendFrames(client, server, 10);
    await server.namespace.ip(`link delete ${server.device}`);
    await expectEventually(exporter, {
      rmon_link_up: 0,
      rmon_link_outages_total: 1,
      rmon_link_frames_total: 10,
    });

    await connect(client, server);
    await expectEventually(exporter, { rmon_link_up: 1 });
    await sendFrames(client, server, 5);
    await expectEventually(exporter, { rmon_link_frames_total: 15, rmon_capture_dropped_frames_total: 0 });
    expect(await exporter.stop()).toMatchObject({ code: 0 });
  });

  test("with no source it takes the default route's interface, and times out a query on a silent link", async () => {
    const { client, server } = await createLink();
    await server.namespace.ip(`route add default via ${client.address}`);
    const config = { flows: { response_timeout: '200ms' } };
    const exporter = await serve([], { namespace: server.namespace, config });
    const scenario = new Scenario();
    scenario.udp({ client: client.address, server: server.address }).query();
    await replay(client, scenario);
    await expectEventually(exporter, { rmon_art_timeouts_total: 1 });
    expect((await exporter.scrape()).sum('rmon_link_frames_total', { source: server.device })).toBe(1);
  });

  test('in an overload, the frames counted and dropped add up to those sent', async () => {
    const { client, server } = await createLink();
    const args = ['-i', server.device, '--capture.buffer-size', '1048576'];
    const exporter = await serve(args, { namespace: server.namespace });
    exporter.process.child.kill('SIGSTOP');
    await sendFrames(client, server, 20_000).finally(() => exporter.process.child.kill('SIGCONT'));
    await pollUntil(async () => {
      const scrape = await exporter.scrape();
      const dropped = scrape.sum('rmon_capture_dropped_frames_total')!;
      expect(dropped).toBeGreaterThan(0);
      expect(scrape.sum('rmon_link_frames_total')! + dropped).toBe(20_000);
      return true;
    });
  });
});

testWithPeers(
  ['root', 'tcpdump', 'tcpreplay', 'curl'],
  "tcpdump's output is served while it is read",
  async () => {
    const { client, server } = await createLink();
    const prefix = ['bash', '-c', `exec "$@" < <(tcpdump -U -w - -i ${server.device})`, 'bash'];
    const exporter = await serve(['-r', '-'], { namespace: server.namespace, prefix, ready: false });
    await exporter.process.waitForOutput(/tcpdump: listening on/);
    for (const round of [1, 2]) {
      const scenario = new Scenario();
      const ends = { client: client.address, server: server.address, clientPort: 50_000 + round };
      scenario.udp(ends).query().after(ms(5)).answer();
      await replay(client, scenario, []);
      await expectEventually(exporter, {
        rmon_link_frames_total: 2 * round,
        rmon_art_response_seconds_count: round,
      });
    }
    // As Ctrl-C does, to the whole pipeline.
    process.kill(-exporter.process.child.pid!, 'SIGINT');
    expect(await exporter.process.exited).toMatchObject({ code: 0 });
  },
);

const WITHOUT_CAPABILITY = ['setpriv', '--bounding-set=-net_raw', '--inh-caps=-net_raw'];

for (const backend of ['libpcap', 'cap']) {
  describeWithPeers(['root', 'setpriv', backend], `${backend} refuses in one line`, () => {
    const cases: [string, string[], RegExp, string[]][] = [
      ['an unknown interface', ['-i', 'eth77'], /no interface is named eth77; this host has lo$/, []],
      ['a bad filter', ['-i', 'lo', '--capture.filter', 'tcp prot 80'], /filter "tcp prot 80": .*syntax/, []],
      [
        'a missing permission',
        ['-i', 'lo'],
        /no permission to capture on lo.*setcap cap_net_raw/,
        WITHOUT_CAPABILITY,
      ],
      ['a host without a default route', [], /no default route.* -i /, []],
    ];
    test.each(cases)('%s', async (_, args, message, prefix) => {
      await expectRefusal([...args, '--capture.backend', backend], message, { prefix });
    });
  });
}

describeWithPeers(['root'], 'live capture refuses in one line', () => {
  test('a machine with neither backend', async () => {
    const env = withoutModules('koffi', 'cap');
    await expectRefusal(['-i', 'lo'], /libpcap backend cannot be loaded.*cap module cannot be loaded/, {
      env,
    });
  });

  test.each([['--capture.fanout-group=1'], ['--no-capture.promiscuous']])('%s with cap', async (flag) => {
    await expectRefusal(['-i', 'lo', '--capture.backend', 'cap', flag], /the libpcap backend/);
  });
});
