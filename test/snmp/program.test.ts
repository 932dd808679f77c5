import { ms, Scenario, toPcapng } from '../../src/synthetic';
import { describeWithPeers } from '../support/peers';
import { sleep, tempFile, tempFolder } from '../support/processes';
import { serveWithAgent, SNMP_TOOLS } from '../support/snmp';
import { withoutModules } from '../support/without-modules';

const scenario = new Scenario();
scenario.arp().tcp().request('GET /').after(ms(40)).respond(200).close();
const FRAMES = scenario.packets().length;
const READ = ['-r', tempFile('web.pcapng', toPcapng(scenario))];

describeWithPeers(SNMP_TOOLS, 'the program with its agent on', () => {
  test('shows its sources in ifTable with the numbers of /metrics, and needs net-snmp only for v3', async () => {
    const { exporter, snmp } = await serveWithAgent(READ, {}, { env: withoutModules('net-snmp') });
    const row = await snmp.walk('ifXTable');
    const metrics = await exporter.scrape();
    expect(row).toMatchObject({
      'ifName.1': 'web.pcapng',
      'ifHCInBroadcastPkts.1': '1',
      'ifHCInUcastPkts.1': String(FRAMES - 1),
      'ifHCInOctets.1': String(metrics.sum('rmon_link_bytes_total')),
    });
    expect(metrics.sum('rmon_snmp_requests_total', { operation: 'get_next' })).toBe(
      Object.keys(row).length + 1,
    );
    expect((await snmp.run('snmptable', '-CH', 'ifTable')).stdout).toMatch(
      /^ *1 +web.pcapng +ethernetCsmacd /,
    );
  });

  test('has a name and the declared type for all that a walk finds', async () => {
    const { snmp } = await serveWithAgent(READ);
    const { code, stdout, stderr } = await snmp.run('snmpbulkwalk', '-Cr100', '.1');
    expect([code, stderr.replace(/^Created directory.*\n/gm, '')]).toEqual([0, '']);
    expect(stdout).toContain('SNMP-FRAMEWORK-MIB::snmpEngineBoots.0 = INTEGER');
    expect(stdout.split('\n').filter((line) => /Wrong Type|^SNMPv2-SMI::|^\S+Entry\.\d/.test(line))).toEqual(
      [],
    );
  });

  test('loses no acknowledged set to kill -9', async () => {
    const config = { state_dir: tempFolder() };
    const names = ['sysContact.0', 'sysLocation.0', 'sysName.0'];
    const acknowledged = names.map(() => 0);
    for (let round = 1; round <= 4; round++) {
      const { exporter, snmp } = await serveWithAgent(READ, config);
      expect(await snmp.get('snmpEngineBoots.0')).toBe(String(round));
      for (const [at, name] of names.entries()) {
        if (round === 1) await snmp.set(name, 's', 0);
        // The set that the kill cut short may have been saved as well.
        expect([acknowledged[at], acknowledged[at] + 1]).toContain(Number(await snmp.get(name)));
        expect(await snmp.set(name, 's', ++acknowledged[at])).toBe('noError');
      }
      const writers = names.map(async (name, at) => {
        const set = () => snmp.run('snmpset', '-t0.5', name, 's', String(acknowledged[at] + 1));
        while ((await set()).code === 0) acknowledged[at]++;
      });
      await sleep(70 * round);
      await exporter.stop('SIGKILL');
      await Promise.all(writers);
    }
  });
});
