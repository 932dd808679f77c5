import { ms, Scenario, seconds } from '../../src/synthetic';
import { player } from '../alarms/peers';
import { testWithPeers } from '../support/peers';
import { pollUntil } from '../support/processes';
import { serveWithAgent, SNMP_TOOLS } from '../support/snmp';

testWithPeers(
  SNMP_TOOLS,
  'rows made with snmpset follow the MIBs while a worker thread measures',
  async () => {
    const { exporter, snmp } = await serveWithAgent(['-r', '-'], {}, { ready: false });
    const set = async (prefix: string, index: number, columns: Record<string, string | number>) => {
      const triples = Object.entries(columns).flatMap(([name, value]) => [
        `${prefix}${name}.${index}`,
        '=',
        value,
      ]);
      expect(await snmp.set(...triples)).toBe('noError');
    };
    const values = async (name: string) => Object.values(await snmp.values('snmpwalk', '-Ob', name));
    const play = player(exporter);
    /** A frame of no account moves the clock. */
    const playUntil = async (time: number, s = new Scenario()) => {
      s.udp({ port: 9, at: seconds(time) }).send('.');
      play(s);
      await pollUntil(async () => Number(await snmp.get('sysUpTime.0')) >= time * 100);
    };
    await playUntil(0);

    await set('artControl', 9, {
      DataSource: 'ifIndex.1',
      TimeRemaining: 10,
      RspTimeout: 1000,
      Status: 'createAndGo',
    });
    const filter = { URLPath: '/cart', RowStatus: 'createAndGo' };
    await set('apmHttpFilter', 1, filter);
    const first = await snmp.get('apmHttpFilterAppLocalIndex.1');
    await set('apmHttpFilter', 1, { RowStatus: 'destroy' });
    await set('apmHttpFilter', 1, filter);
    const second = await snmp.get('apmHttpFilterAppLocalIndex.1');
    expect(second).not.toBe(first);
    // The report, and so the variable, appears at 10 s, after two polls.
    await set('hcAlarm', 1, {
      Variable: 'artSummaryRetries.9.4200053.4.10.0.0.53',
      Interval: 4,
      SampleType: 'deltaValue',
      RisingThreshAbsValueLo: 5,
      Status: 'createAndGo',
    });

    const s = new Scenario();
    s.udp({ server: '10.0.0.53', at: seconds(2) })
      .query()
      .after(ms(500))
      .repeat();
    const octets = s.packets().reduce((total, { wireLength }) => total + wireLength + 4, 0);
    s.tcp({ at: seconds(3) })
      .request('GET /cart')
      .after(ms(700))
      .reset();
    await playUntil(13, s);
    expect(await values('artTimeouts.9')).toEqual(['1']);
    expect(await values('artClientOctets.9')).toEqual([String(octets)]);
    expect(await values(`apmTransactionAge.${second}.1`)).toEqual(['70']);
    expect(await snmp.get('hcAlarmValueFailedAttempts.1')).toBe('2');
  },
);
