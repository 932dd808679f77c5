import { Scenario, toPcap } from '../../src/synthetic';
import { analyze, runExporter, serve } from '../support/exporter';
import { describeWithPeers } from '../support/peers';
import { tempFile } from '../support/processes';
import { withoutModules } from '../support/without-modules';

const capture = tempFile('my trace.pcap', toPcap(new Scenario().arp()));
const check = (capture: object, options = {}) =>
  runExporter(['check-config'], { config: { capture }, ...options });

test('a capture in place of a command gets the commands to run', async () => {
  const { code, stderr } = await runExporter([capture]);
  expect(code).toBe(1);
  expect(stderr).toContain(`run: rmon-exporter analyze '${capture}'\n`);
  expect(stderr).toContain(`run: rmon-exporter -r '${capture}'\n`);
});

test('serve warns of a filter on a file, and of entries for a source that it lacks', async () => {
  const config = {
    links: [{ source: 'my trace.pcpa', speed: '1G' }],
    rmon: { history: [{ index: 9, source: 'eth7' }] },
  };
  const flags = ['-r', capture, '--capture.filter', 'tcp', '--capture.buffer-size', '64MiB'];
  const { stderr } = await (await serve(flags, { config })).stop();
  expect(stderr).toMatch(/WARN .*:2: links\[0\].source: no source is named .*did you mean my trace.pcap\?/);
  expect(stderr).toMatch(/WARN .*rmon.history\[0\].source: no source is named eth7/);
  expect(stderr).toMatch(/WARN the capture filter applies only to interfaces/);
});

test('analyze warns when its flags leave nothing', async () => {
  expect(await analyze([capture, '--from', '1h'])).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('no frame of my trace.pcap is selected'),
  });
});

describeWithPeers(['libpcap'], 'check-config', () => {
  test.each([
    [{ filter: 'tcp prot 80' }],
    [{ filter: 'port 99999' }],
    [{ filter: 'ether host 02:00:00:00:00:01', interfaces: ['any'] }],
  ])('refuses %j at its line', async (capture) => {
    expect(await check(capture)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/config.yml:2: capture.filter: invalid capture filter/),
    });
  });

  test('passes a filter that only a live link can take', async () => {
    expect(await check({ filter: 'inbound and not ip broadcast' })).toMatchObject({ code: 0, stderr: '' });
  });

  test('says so when it cannot check a filter', async () => {
    expect(await check({ filter: 'tcp' }, { env: withoutModules('koffi') })).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('capture.filter is not checked'),
    });
  });
});
