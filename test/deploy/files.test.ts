import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parse } from 'yaml';
import { MAIN, PROJECT_ROOT, runExporter, serve } from '../support/exporter';
import { testWithPeers } from '../support/peers';
import { output, run, tempFile } from '../support/processes';

const pathOf = (...path: string[]) => join(PROJECT_ROOT, ...path);
const read = (...path: string[]) => readFileSync(pathOf(...path), 'utf8');
const readYaml = (...path: string[]) => parse(read(...path), { merge: true });
const missing = (folder: string, paths: string[]) =>
  paths.filter((path) => !existsSync(pathOf(folder, path)));

const unit = read('config/systemd/rmon-exporter.service');
const { services } = readYaml('config/compose.yml');
const { metadata, spec: pod } = readYaml('config/kubernetes/daemon-set.yml').spec.template;
const [container] = pod.containers;

describe.each(['config/rmon-exporter.yml', 'config/kubernetes/rmon-exporter.yml'])('%s', (file) => {
  test('passes check-config', async () => {
    expect(await runExporter(['check-config', pathOf(file)])).toMatchObject({ code: 0, stderr: '' });
  });

  test('points editors to the schema', () => {
    const [, schema] = /^# yaml-language-server: \$schema=(\S+)/.exec(read(file))!;
    expect(join(dirname(file), schema)).toBe('config/config.schema.json');
  });
});

test('the example configuration also passes with every example switched on', async () => {
  const config = read('config/rmon-exporter.yml').replace(/^# (?=\w+:| )/gm, '');
  expect(parse(config)).toMatchObject({ capture: {}, snmp: {}, otlp: {} });
  expect(await runExporter(['check-config'], { config })).toMatchObject({ code: 0, stderr: '' });
});

test('the unit, the compose file and the DaemonSet use only flags that exist', async () => {
  const { stdout: help } = await runExporter(['serve', '--help']);
  const flags = [unit, services['rmon-exporter'].command, ...container.args].join(' ').match(/--[\w.-]+/g)!;
  expect(flags.filter((flag) => !help.includes(` ${flag} `))).toEqual([]);
});

test('what the Dockerfile copies exists, and is let into the build', () => {
  const copies = [...read('Dockerfile').matchAll(/^COPY (?!--from)(.+) \S+$/gm)];
  const copied = new Set(copies.flatMap(([, sources]) => sources.split(' ')));
  expect(missing('.', [...copied])).toEqual([]);
  expect(new Set(read('.dockerignore').match(/(?<=^!).+/gm))).toEqual(copied);
});

test.each(Object.keys(services))('the files that compose gives %s exist', (name) => {
  const { volumes, command = '', environment = {} } = services[name];
  const mounts: string[][] = volumes.filter((each) => each.startsWith('.')).map((each) => each.split(':'));
  const settings = [command, Object.values(environment)].flat().join(' ');
  const named = settings.match(/\/etc\/\S+/g)!.map((path) => {
    const [outside, inside] = mounts.find(([, inside]) => path.startsWith(inside))!;
    return path.replace(inside, outside);
  });
  expect(missing('config', [...mounts.map(([outside]) => outside), ...named])).toEqual([]);
});

test('the services of the compose file find each other', () => {
  const addressOf = (name: string) => /listen-address=([\d.:]+)/.exec(String(services[name].command))![1];
  const { scrape_configs, alerting, global } = readYaml('config/prometheus.yml');
  expect(scrape_configs[0].static_configs[0].targets).toEqual([addressOf('rmon-exporter')]);
  expect(alerting.alertmanagers[0].static_configs[0].targets).toEqual([addressOf('alertmanager')]);
  expect(readYaml('config/grafana-datasource.yml').datasources).toMatchObject([
    { url: `http://${addressOf('prometheus')}`, jsonData: { timeInterval: global.scrape_interval } },
  ]);
  const [{ options }] = readYaml('dashboards/provisioning.yml').providers;
  expect(services.grafana.volumes).toContain(`../dashboards:${options.path}:ro`);
});

test('the Kubernetes objects fit together', () => {
  const { resources, configMapGenerator } = readYaml('config/kubernetes/kustomization.yml');
  const [{ name, files }] = configMapGenerator;
  expect(missing('config/kubernetes', [...resources, ...files])).toEqual([]);
  expect(pod.volumes).toMatchObject([{ configMap: { name } }]);
  expect(container.args).toContain(`--config.file=${container.volumeMounts[0].mountPath}/${files[0]}`);

  const [port] = container.ports;
  expect(container.args).toContain(`--web.listen-address=:${port.containerPort}`);
  expect(readYaml('config/kubernetes/pod-monitor.yml').spec).toMatchObject({
    selector: { matchLabels: metadata.labels },
    podMetricsEndpoints: [{ port: port.name }],
  });
});

testWithPeers(['promtool'], 'Prometheus takes the rules in the PrometheusRule', async () => {
  const { spec } = readYaml('config/kubernetes/prometheus-rule.yml');
  const count = (read('config/rules/alerts.yml') + read('config/rules/recording.yml')).match(
    / expr:/g,
  )!.length;
  const file = tempFile('rules.yml', JSON.stringify(spec));
  expect(await output('promtool', ['check', 'rules', file])).toContain(`${count} rules found`);
});

testWithPeers(['systemd-analyze'], 'systemd finds nothing wrong with the unit', async () => {
  const installed = tempFile('rmon-exporter.service', unit.replace(/(?<=^Exec\w+=)rmon-exporter/gm, MAIN));
  const { code, stderr } = await run('systemd-analyze', ['verify', installed]);
  // It also remarks on the units of this machine that it loads.
  expect([code, stderr.replace(/^\/(usr\/)?lib\/systemd\/.*\n/gm, '')]).toEqual([0, '']);
});

test("the unit's reload works though its commands cannot read the probe's secrets", async () => {
  const cwd = dirname(tempFile('community', 'monitor'));
  const config = { snmp: { communities: [{ name_file: 'community' }] } };
  const { process: probe, configFile } = await serve(['--demo'], { cwd, config });
  for (const [, line] of unit.matchAll(/^ExecReload=(.+)/gm)) {
    const command = line.replace(/^rmon-exporter/, MAIN).replace(/\/etc\/\S+/, configFile!);
    await output('sh', ['-c', command], { env: { MAINPID: `${probe.child.pid}` } });
  }
  expect(await probe.waitForOutput(/configuration reloaded/)).toBeTruthy();
});

test('the set-ups on loopback refuse foreign host names', () => {
  for (const flags of [/^Environment=ARGS=.*/m.exec(unit)![0], services['rmon-exporter'].command])
    expect(flags).toContain('--web.allowed-host=localhost');
});
