import { ms, Scenario, toPcapng } from '../../src/synthetic';
import { describeWithPeers } from '../support/peers';
import { tempFile } from '../support/processes';
import { serveWithAgent, SNMP_TOOLS, v2c } from '../support/snmp';

const scenario = new Scenario();
scenario.tcp().request('GET /').after(ms(40)).respond(200).close();
const READ = ['-r', tempFile('web.pcapng', toPcapng(scenario))];

describeWithPeers(SNMP_TOOLS, 'what managers usually do', () => {
  test('the granted size can be read before a row is active, and then holds', async () => {
    const { snmp } = await serveWithAgent(READ, { rmon: { capture_buffers: { enabled: true } } });
    const entry = ['createRequest', 'valid'];
    const row = ['createAndWait', 'active'];
    const tables = [
      ['historyControl', entry, 'BucketsRequested', 'BucketsGranted', { DataSource: 'ifIndex.1' }],
      ['hostTopN', entry, 'RequestedSize', 'GrantedSize', { HostIndex: 1, RateBase: 1 }],
      ['bufferControl', entry, 'MaxOctetsRequested', 'MaxOctetsGranted', { ChannelIndex: 1 }],
      ['nlMatrixTopNControl', row, 'RequestedSize', 'GrantedSize', { MatrixIndex: 1, RateBase: 1 }],
      ['apmReportControl', row, 'RequestedSize', 'GrantedSize', { AggregationType: 1 }],
      ['apmReportControl', row, 'RequestedReports', 'GrantedReports', { AggregationType: 1 }],
      ['artControl', row, 'RequestedSize', 'GrantedSize', { DataSource: 'ifIndex.1' }],
    ] as const;
    for (const [position, [table, [create, activate], requested, granted, required]] of tables.entries()) {
      const name = (column: string) => `${table}${column}.${position + 10}`;
      const set = async (values: Record<string, string | number>) => {
        const triples = Object.entries(values).flatMap(([column, value]) => [name(column), '=', value]);
        expect([table, await snmp.set(...triples)]).toEqual([table, 'noError']);
      };
      await set({ Status: create, ...required, [requested]: 7 });
      expect([table, await snmp.get(name(granted))]).toEqual([table, '7']);
      await set({ [requested]: 65_535 });
      const promised = await snmp.get(name(granted));
      await set({ Status: activate });
      expect([table, await snmp.get(name(granted))]).toEqual([table, promised]);
    }
    await snmp.set('usrHistoryControlStatus.3', '=', 'createAndWait');
    expect(await snmp.get('usrHistoryControlBucketsGranted.3')).toBe('50');
  });

  test('one request creates a row and makes it valid, but valid alone creates nothing', async () => {
    const { snmp } = await serveWithAgent(READ);
    const valid = ['eventType.4', '=', 'log', 'eventStatus.4', '=', 'valid'];
    expect(await snmp.set(...valid)).toBe('inconsistentValue');
    expect(await snmp.set('eventStatus.4', '=', 'createRequest', ...valid)).toBe('noError');
    expect(await snmp.get('eventStatus.4')).toBe('valid');
  });

  test("APM's boundaries stay in order", async () => {
    const { snmp } = await serveWithAgent(READ);
    const [first] = Object.keys(await snmp.values('snmpgetnext', '-Ob', 'apmAppDirResponsivenessBoundary1'));
    const boundary = (number: number) => [first.replace('Boundary1', `Boundary${number}`), 'u', number * 1e6];
    expect(await snmp.set(...boundary(1))).toBe('inconsistentValue');
    expect(await snmp.set(...[1, 2, 3, 4, 5, 6].flatMap(boundary))).toBe('noError');
  });

  test("a configured alarm can watch the agent's own counters", async () => {
    const alarm = {
      name: 'Guessing',
      variable: 'snmpInBadCommunityNames.0',
      interval: '1s',
      rising: 1,
      falling: 0,
    };
    const { exporter, snmp } = await serveWithAgent(['--demo'], { alarms: [alarm] });
    expect((await exporter.scrape()).sum('rmon_alarm_active')).toBe(0);
    await snmp.as(v2c('mistyped')).run('snmpget', '-t0.1', 'sysUpTime.0');
    await exporter.process.waitForOutput(/alarm Guessing rose to 1 /);
  });

  test("the log explains each of a script's refused sets, but not each of a flood", async () => {
    const { exporter, snmp } = await serveWithAgent(READ);
    const started = Date.now();
    for (let index = 1; index <= 40; index++) await snmp.set(`eventStatus.${index}`, '=', 'valid');
    const { stderr } = await exporter.stop();
    const lines = stderr.match(/ended in inconsistentValue/g)!.length;
    expect(lines).toBeGreaterThanOrEqual(20);
    expect(lines).toBeLessThanOrEqual(20 + (Date.now() - started) / 1000);
  });
});
