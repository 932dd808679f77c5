import { ms, Scenario, toPcap } from '../../src/synthetic';
import { analyze, runExporter, serve, UNBUNDLED } from '../support/exporter';
import { describeWithPeers } from '../support/peers';
import { tempFile, tempFolder } from '../support/processes';
import { serveWithAgent, SNMP_TOOLS, type SnmpTools, startTrapReceiver } from '../support/snmp';
import { broadcasts } from './bench';
import { player } from './peers';

/** In intervals of ten seconds: 30 broadcasts, 15, 2, and a frame that ends the last. */
const BURST = broadcasts({ 0: 30, 12: 15, 22: 2, 31: 1 });
const BROADCASTS = '.1.3.6.1.2.1.16.1.1.1.6.1';
const STORM = {
  name: 'Storm',
  variable: 'etherStatsBroadcastPkts.1',
  sample: 'delta',
  interval: '10s',
  rising: 20,
  falling: 10,
};
const capture = () => tempFile('burst.pcap', toPcap(BURST));

/** Columns are snmpset's type and value, such as "i 10". */
async function createRow(snmp: SnmpTools, prefix: string, columns: Record<string, string>) {
  const set = (values: Record<string, string>) =>
    snmp.set(
      ...Object.entries(values).flatMap(([column, value]) => [
        `${prefix}${column}.1`,
        value[0],
        value.slice(2),
      ]),
    );
  const begun = await set({ Status: prefix === 'hcAlarm' ? 'i 5' : 'i 2' });
  expect([begun, await set(columns), await set({ Status: 'i 1' })]).toEqual(Array(3).fill('noError'));
}

const COMMON = { Interval: 'i 10', SampleType: 'i 2', StartupAlarm: 'i 1' };
const THRESHOLDS = { RisingThreshold: 'i 20', FallingThreshold: 'i 10' };
const EVENTS = { RisingEventIndex: 'i 1', FallingEventIndex: 'i 1' };
const HC = {
  ...COMMON,
  ...EVENTS,
  Variable: `o ${BROADCASTS}`,
  RisingThreshAbsValueLo: 'u 20',
  FallingThreshAbsValueLo: 'u 10',
};

/** Each notification's objects in order, by its name. */
function byName(received: { values: Record<string, string> }[]) {
  return Object.fromEntries(
    received.map(({ values }) => [
      Object.values(values)[1],
      Object.entries(values)
        .slice(2)
        .map(([name, value]) => `${name}=${value.replaceAll('"', '')}`)
        .join(' '),
    ]),
  );
}

describeWithPeers([...SNMP_TOOLS, 'snmptrapd'], 'notifications', () => {
  test('an alarm made with snmpset in each table rises and falls with the traffic', async () => {
    const receiver = await startTrapReceiver();
    const { exporter, snmp } = await serveWithAgent(
      ['-r', '-'],
      { snmp: { receivers: [{ address: receiver.address, community: 'traps' }] } },
      { ready: false } as object,
    );
    await createRow(snmp, 'event', { Type: 'i 4' });
    await createRow(snmp, 'alarm', { ...COMMON, ...THRESHOLDS, ...EVENTS, Variable: `o ${BROADCASTS}` });
    await createRow(snmp, 'hcAlarm', HC);
    await createRow(snmp, 'prialarm', {
      ...COMMON,
      ...THRESHOLDS,
      ...EVENTS,
      Variable: `s ${BROADCASTS}*10`,
      SampleType: 'i 3',
      Sympol: 's rate',
    });
    await createRow(snmp, 'hh3cRmonExtAlarm', {
      ...COMMON,
      ...THRESHOLDS,
      RisingEvtIndex: 'i 1',
      FallingEvtIndex: 'i 1',
      Variable: 's (etherStatsOctets.1)/64',
      Sympol: 's frames',
    });
    player(exporter)(BURST);

    const rmon = (value: number) =>
      `alarmIndex.1=1 alarmVariable.1=etherStatsBroadcastPkts.1 alarmSampleType.1=deltaValue alarmValue.1=${value}`;
    const hc = (value: number, side: string, threshold: number) =>
      `hcAlarmVariable.1=etherStatsBroadcastPkts.1 hcAlarmSampleType.1=deltaValue hcAlarmAbsValue.1=${value} hcAlarmValueStatus.1=valuePositive ` +
      `hcAlarm${side}ThreshAbsValueLo.1=${threshold} hcAlarm${side}ThreshAbsValueHi.1=0 hcAlarm${side}ThresholdValStatus.1=valuePositive hcAlarm${side}EventIndex.1=1`;
    const formula = (prefix: string, ...objects: string[]) =>
      ['Index.1=1', ...objects].map((each) => prefix + each).join(' ');
    const huawei = ['prialarm', 'Sympol.1=rate', 'SampleType.1=changeratioValue'] as const;
    const h3c = ['hh3cRmonExtAlarm', 'Sympol.1=frames', 'SampleType.1=deltaValue'] as const;
    expect(byName(await receiver.waitFor(8))).toEqual({
      risingAlarm: `${rmon(30)} alarmRisingThreshold.1=20`,
      fallingAlarm: `${rmon(2)} alarmFallingThreshold.1=10`,
      hcRisingAlarm: hc(30, 'Rising', 20),
      hcFallingAlarm: hc(2, 'Falling', 10),
      pririsingAlarm: formula(...huawei, 'Value.1=30', 'RisingThreshold.1=20'),
      prifallingAlarm: formula(...huawei, 'Value.1=2', 'FallingThreshold.1=10'),
      hh3cRmonExtRisingAlarm: formula(...h3c, 'Value.1=30', 'RisingThreshold.1=20'),
      hh3cRmonExtFallingAlarm: formula(...h3c, 'Value.1=2', 'FallingThreshold.1=10'),
    });
    expect(Object.values(await snmp.walk('logTime'))).toEqual([
      ...Array(4).fill('1000'),
      ...Array(4).fill('3000'),
    ]);
    expect((await exporter.scrape()).sum('rmon_alarm_events_total', { alarm: 'hcAlarmEntry.1' })).toBe(2);
  });

  test.each([
    ['nonVolatile', 'i 3', 2],
    ['volatile', 'i 2', undefined],
  ])('after a kill and a restart, a %s alarm', async (_, storage, events) => {
    const receiver = await startTrapReceiver();
    const config = {
      state_dir: tempFolder(),
      snmp: { receivers: [{ address: receiver.address, community: 'traps' }] },
    };
    const first = await serveWithAgent(['-r', capture()], config);
    await createRow(first.snmp, 'event', { Type: 'i 3', Community: 's night' });
    await createRow(first.snmp, 'hcAlarm', { ...HC, StorageType: storage });
    await first.exporter.stop('SIGKILL');
    const { exporter } = await serveWithAgent(['-r', capture()], config);
    expect((await exporter.scrape()).sum('rmon_alarm_events_total')).toBe(events);
    const received = await receiver.waitFor(events ?? 0);
    expect(received.map(({ security }) => security)).toEqual(
      Array(events ?? 0).fill('TRAP2, SNMP v2c, community night'),
    );
  });

  test('a configured alarm needs no agent to send v1 traps, informs and v3, and analyze sends nothing', async () => {
    const receiver = await startTrapReceiver(['createUser probe SHA-256 password1 AES password2']);
    const { address } = receiver;
    const user = { name: 'probe', auth_password: 'password1', privacy_password: 'password2' };
    const receivers = [
      { address, version: 'v1', community: 'old' },
      { address, type: 'inform', community: 'new' },
      { address, version: 'v3', type: 'inform', user },
    ];
    const config = { alarms: [STORM], snmp: { receivers } };
    expect((await analyze([capture()], { config })).code).toBe(0);
    await (await serve(['-r', capture()], { config })).ready();
    const received = await receiver.waitFor(6);
    expect(
      received
        .map(
          ({ security, values }) =>
            `${/(?:community|user) (\w+)/.exec(security)![1]} ${values['alarmValue.60001']}`,
        )
        .sort(),
    ).toEqual(['new 2', 'new 30', 'old 2', 'old 30', 'probe 2', 'probe 30']);
  });

  test("APM's exceptions carry the objects that the MIB lists", async () => {
    const receiver = await startTrapReceiver();
    const scenario = new Scenario();
    scenario
      .tcp()
      .request('GET /slow')
      .after(ms(1500))
      .respond(200)
      .request('GET /broken')
      .after(ms(5))
      .respond(503)
      .close();
    const apm = {
      exceptions: [{ application: 'http', above: '1s', unsuccessful: true }],
      max_notifications_per_minute: 10,
    };
    await serve(['-r', tempFile('web.pcap', toPcap(scenario))], {
      config: { apm, snmp: { receivers: [{ address: receiver.address, community: 'traps' }] } },
    });
    expect(byName(await receiver.waitFor(2))).toEqual({
      apmTransactionResponsivenessAlarm: expect.stringMatching(
        /^apmExceptionResponsivenessThreshold\.\S+=1000 apmTransactionResponsiveness\.\S+=1500$/,
      ),
      apmTransactionUnsuccessfulAlarm: expect.stringMatching(
        /^apmExceptionResponsivenessThreshold\.\S+=1000$/,
      ),
    });
  });
});

describe('commands', () => {
  test('analyze lists the events that a capture would have raised', async () => {
    const { stdout } = await analyze([capture()], { config: { alarms: [STORM] } });
    expect(stdout).toMatch(/00:00:10\S* +Storm +rising +30 +20\n.*00:00:30\S* +Storm +falling +2 +10\n/);
  });

  test('analyze without alarms loads no MIB declarations', async () => {
    const spy = tempFile(
      'spy.js',
      "process.on('exit', () => console.error(Object.keys(require.cache).join('\\n')));",
    );
    const { stderr } = await analyze([capture()], {
      main: UNBUNDLED,
      env: { NODE_OPTIONS: `--require ${spy}` },
    });
    expect(stderr).toContain('/dist/engine/engine.js');
    expect(stderr.match(/\/dist\/(mib|alarms|snmp)\/.*/g)).toBeNull();
  });

  test('check-config points at the line and column of an unknown variable', async () => {
    const config =
      'alarms:\n  - name: A\n    variable: 8 * etherStatsBytes.1\n    rising: 2\n    falling: 1\n';
    const { code, stderr } = await runExporter(['check-config'], { config });
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(
        /config\.yml:3: alarms\[0\]\.variable: column 5: unknown variable etherStatsBytes\.1/,
      ),
    ]);
  });
});
