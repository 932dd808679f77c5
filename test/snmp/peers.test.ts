import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ms, Scenario, toPcapng } from '../../src/synthetic';
import { PROJECT_ROOT } from '../support/exporter';
import { httpGet } from '../support/http';
import { Namespace } from '../support/namespace';
import { describeWithPeers, testWithPeers } from '../support/peers';
import { freePort, run, startProcess, tempFile, tempFolder } from '../support/processes';
import { Scrape } from '../support/scrape';
import {
  serveWithAgent,
  SNMP_TOOLS,
  SnmpTools,
  startTrapReceiver,
  v2c,
  v3,
  WITH_NAMES,
} from '../support/snmp';

const scenario = new Scenario();
scenario.arp().tcp({ server: '10.0.0.2' }).request('GET /').after(ms(40)).respond(200).close();
const FRAMES = scenario.packets().length;
const READ = ['-r', tempFile('web.pcapng', toPcapng(scenario))];
const HTTP = '4100080';

describeWithPeers([...SNMP_TOOLS, 'snmptrapd'], 'SNMPv2-MIB', () => {
  test('each receiver gets one coldStart, before any alarm and not again at a reload', async () => {
    const { address, all, daemon } = await startTrapReceiver(['createUser probe SHA-256 password1']);
    const receivers = [
      { address, version: 'v1', community: 'old' },
      { address, community: 'new' },
      { address, version: 'v3', type: 'inform', user: { name: 'probe', auth_password: 'password1' } },
    ];
    const alarms = [{ name: 'Up', variable: 'ifNumber.0', interval: '1s', rising: 1, falling: 0 }];
    const { exporter } = await serveWithAgent(['--demo'], { alarms, snmp: { receivers } });
    exporter.process.child.kill('SIGHUP');
    await exporter.process.waitForOutput(/reloaded/);
    await daemon.waitUntil(() => all().length >= 6);
    const sent = (to: string) =>
      all()
        .filter(({ security }) => security.includes(to))
        .map(({ v1Trap, values }) => (to.endsWith('old') ? v1Trap : Object.values(values)[1]));
    expect(['community new', 'user probe'].map(sent)).toEqual(Array(2).fill(['coldStart', 'risingAlarm']));
    expect(sent('community old')).toEqual(['snmpTraps 0 0', 'rmon 6 risingAlarm']);
  });

  test('sysORTable names the modules', async () => {
    const { snmp } = await serveWithAgent(READ);
    const [ids, names] = [await snmp.walk('sysORID'), await snmp.walk('sysORDescr')].map(Object.values);
    expect(Object.fromEntries(names.map((name, at) => [name, ids[at]]))).toMatchObject({
      'SNMPv2-MIB': 'snmpMIB',
      'RMON-MIB': 'rmonMibModule',
      'RMON2-MIB': 'rmon',
      'APM-MIB': 'apm',
      'HC-ALARM-MIB': 'hcAlarmMIB',
      'ART-MIB': 'art',
    });
    expect(names).not.toContain('SNMPv2-SMI');
    expect(await snmp.get('sysORLastChange.0')).toBe('0');
  });

  test('snmpSetSerialNo lets one of two managers through, and rises only with a set that succeeds', async () => {
    const { snmp } = await serveWithAgent(READ, { state_dir: tempFolder() });
    const serial = Number(await snmp.get('snmpSetSerialNo.0'));
    const guarded = (...triple: string[]) => snmp.set('snmpSetSerialNo.0', 'i', serial, ...triple);
    expect(await guarded('sysDescr.0', 's', 'mine')).toBe('notWritable');
    expect(await guarded('sysLocation.0', 's', 'first')).toBe('noError');
    expect(await guarded('sysLocation.0', 's', 'second')).toBe('inconsistentValue');
    expect(await snmp.get('sysLocation.0')).toBe('first');
    expect(Number(await snmp.get('snmpSetSerialNo.0'))).toBe((serial + 1) % 2 ** 31);
  });
});

testWithPeers(['snmptable'], 'snmptable -Ob reads the tables that have binary indexes', async () => {
  const { snmp } = await serveWithAgent(READ);
  const table = async (name: string) => (await snmp.run('snmptable', '-Ob', '-CHi', name)).stdout;
  expect(await table('artSummaryTable')).toMatch(new RegExp(`^ *1\\.${HTTP}\\.4\\.10\\.0\\.0\\.2 +1 +40 `));
  const protocols = Object.keys(await snmp.values('snmpbulkwalk', '-Ob', 'protocolDirLocalIndex'));
  expect((await table('protocolDirTable')).trim().split('\n')).toHaveLength(protocols.length);
});

testWithPeers(
  [...SNMP_TOOLS, 'snmpd', 'root'],
  "the manual's context proxy keeps the host's objects and the probe's apart",
  async () => {
    const manual = readFileSync(join(PROJECT_ROOT, 'docs', 'snmp.md'), 'utf8');
    const [, settings] = /```text\n(# \/etc\/snmp\/snmpd.conf\n[^`]+)```/.exec(manual)!;
    const namespace = await Namespace.create();
    const agent = { listen: '127.0.0.1:1161', communities: [{ name: 'PROBE_COMMUNITY', access: 'write' }] };
    await serveWithAgent(READ, { snmp: agent }, { namespace });
    const own = 'rocommunity public\ncreateUser noc SHA-256 password1 AES password2\n';
    const args = ['-f', '-Lo', '-C', '-c', tempFile('snmpd.conf', own + settings), 'udp:127.0.0.1:161'];
    const daemon = namespace.start('snmpd', args, { env: { MIBS: '', SNMP_PERSISTENT_DIR: tempFolder() } });
    await daemon.waitForOutput(/NET-SNMP version/);

    const host = new SnmpTools('127.0.0.1', [...v2c('public'), ...WITH_NAMES], namespace);
    const [reader, writer] = [
      v2c('RMON_COMMUNITY'),
      [...v3('noc', 'password1', 'password2'), '-n', 'rmon'],
    ].map((each) => host.as(each));
    expect(await host.get('ifDescr.1')).toBe('lo');
    for (const probe of [reader, writer]) {
      expect(await probe.walk('ifDescr')).toEqual({ 'ifDescr.1': 'web.pcapng' });
      expect(await probe.get('etherStatsPkts.1')).toBe(String(FRAMES));
      expect(Object.values(await probe.values('snmpbulkwalk', 'artSummaryAvgRspTime'))).toEqual(['40']);
    }
    const row = [
      'protocolDistControlDataSource.9',
      'o',
      'ifIndex.1',
      'protocolDistControlStatus.9',
      'i',
      'createAndGo',
    ];
    expect([await reader.set(...row), await writer.set(...row)]).toEqual(['noAccess', 'noError']);
    expect(await reader.get('protocolDistControlStatus.9')).toBe('active');
  },
);

testWithPeers(
  ['prometheus-snmp-exporter'],
  'snmp_exporter gets all that the shipped module declares',
  async () => {
    const { snmp } = await serveWithAgent(READ, { snmp: { communities: [{ name: 'monitor' }] } });
    const { stdout, stderr } = await run('prometheus-snmp-exporter', ['--version']);
    const isLegacy = Number(/version 0\.(\d+)/.exec(stdout + stderr)?.[1]) < 23;
    const file = join(PROJECT_ROOT, 'config', isLegacy ? 'snmp-exporter-legacy.yml' : 'snmp-exporter.yml');
    const address = `127.0.0.1:${await freePort()}`;
    const peer = startProcess('prometheus-snmp-exporter', [
      `--config.file=${file}`,
      `--web.listen-address=${address}`,
    ]);
    const { body } = await peer.waitUntil(() =>
      httpGet(`http://${address}/snmp?module=rmon&auth=rmon&target=${snmp.address}`),
    );
    const scrape = new Scrape(body);
    expect(scrape.sum('ifHCInUcastPkts', { ifIndex: '1' })).toBe(FRAMES - 1);
    expect(scrape.sum('artSummaryAvgRspTime', { protocolDirLocalIndex: HTTP })).toBe(40);
    // Once, although four reports have the transaction.
    expect(
      scrape.sum('apmReportResponsivenessMean', {
        apmAppDirAppLocalIndex: HTTP,
        apmAppDirResponsivenessType: '1',
      }),
    ).toBe(40);
    expect(scrape.sum('classTransactionsTotal')).toBe(1);
    expect(scrape.sum('classFullName', { classFullName: '/web.pcapng/http' })).toBe(1);
    const declared = Array.from(readFileSync(file, 'utf8').matchAll(/- name: (\w+)/g), ([, name]) => name);
    expect(declared.filter((name) => !body.includes(`\n${name}{`))).toEqual([]);
  },
);
