import { Scenario, toPcap } from '../../src/synthetic';
import { testWithPeers } from '../support/peers';
import { pollUntil, tempFile, tempFolder } from '../support/processes';
import { serveWithAgent, SNMP_TOOLS } from '../support/snmp';

const READ = ['-r', tempFile('arp.pcap', toPcap(new Scenario().arp()))];
const KILLS = 3;

/** For each table: the request that makes row `#`, and a column that then reads as the row's number. */
const TABLES = [
  {
    column: 'hcAlarmInterval',
    request:
      'hcAlarmStatus.# = createAndGo hcAlarmStorageType.# = nonVolatile hcAlarmInterval.# = # ' +
      'hcAlarmVariable.# o etherStatsPkts.1 hcAlarmSampleType.# = absoluteValue ' +
      'hcAlarmRisingThreshAbsValueLo.# = 9 hcAlarmFallingThreshAbsValueLo.# = 1',
  },
  {
    column: 'apmHttpFilterOwner',
    request:
      'apmHttpFilterRowStatus.# = createAndGo apmHttpFilterStorageType.# = nonVolatile apmHttpFilterOwner.# s # ' +
      'apmHttpFilterURLPath.# s /page# apmHttpFilterMatchType.# = prefix',
    rowsPerRound: 2,
  },
  {
    column: 'apmExceptionResponsivenessThreshold.4100080.transactionOriented',
    request:
      'apmExceptionStatus.4100080.transactionOriented.# = createAndGo apmExceptionStorageType.4100080.transactionOriented.# = nonVolatile ' +
      'apmExceptionResponsivenessComparison.4100080.transactionOriented.# = greater apmExceptionResponsivenessThreshold.4100080.transactionOriented.# = #',
  },
];

testWithPeers(SNMP_TOOLS, 'kill -9 amid sets that create rows loses no acknowledged row', async () => {
  const config = { state_dir: tempFolder() };
  const tables = TABLES.map((table) => ({ ...table, next: 1, acknowledged: {} as Record<string, string> }));
  const rowCount = () => tables.flatMap(({ acknowledged }) => Object.keys(acknowledged)).length;

  for (let round = 0; ; round++) {
    const { exporter, snmp } = await serveWithAgent(READ, config);
    for (const { column, acknowledged } of tables) {
      const rows = Object.entries(await snmp.walk(column)).map(([name, text]) => [
        name,
        text.replaceAll('"', ''),
      ]);
      expect(Object.fromEntries(rows)).toMatchObject(acknowledged);
    }
    expect(exporter.process.stderr).not.toMatch(/restore|damaged/);
    if (round === KILLS) break;

    const before = rowCount();
    const writers = tables.map(async (table) => {
      for (let left = table.rowsPerRound ?? Infinity; left > 0; left--) {
        const row = String(table.next++);
        const { code, stderr } = await snmp.run(
          'snmpset',
          '-t1',
          ...table.request.replaceAll('#', row).split(' '),
        );
        if (code === 0) table.acknowledged[`${table.column}.${row}`] = row;
        else if (!stderr.includes('Timeout')) throw new Error(stderr);
        if (!exporter.process.running) return;
      }
    });
    const kill = pollUntil(() => rowCount() >= before + 7 + round).then(() => exporter.stop('SIGKILL'));
    await Promise.all([kill, ...writers]);
  }
  for (const { acknowledged } of tables) expect(acknowledged).not.toEqual({});
});
