import { alarmDefinitions } from '../../src/alarms/mib';
import { definitions } from '../../src/mib/modules';
import { probeConfigGroup } from '../../src/mib/modules/probe-config';
import { agentGroup } from '../../src/mib/modules/system-agent';
import { describeWithPeers } from '../support/peers';
import type { Scrape } from '../support/scrape';
import { SNMP_TOOLS, type SnmpTools, v1, v2c, v3 } from '../support/snmp';
import { HOSTS, PACKETS, ROUNDS, serveOffice } from './office';

const COLUMNS = [...definitions, ...probeConfigGroup, ...agentGroup, ...alarmDefinitions].flatMap(
  (definition) => (definition.kind === 'notification' ? [] : definition.columns),
);
const HTTP = { v4: 4_100_080, v6: 6_100_080 };
const DNS = 4_200_053;
/** With a dash in front, so that SnmpTools keeps it among the options. */
const SEPARATOR = '-|';

describeWithPeers([...SNMP_TOOLS, 'snmpbulkwalk', 'snmptable'], 'the whole tree, on one capture', () => {
  let snmp: SnmpTools;
  let metrics: Scrape;
  let tree: Record<string, string>;

  beforeAll(async () => {
    const office = await serveOffice();
    snmp = office.snmp;
    tree = await snmp.values('snmpbulkwalk', '-Ob', '-Cr100', '.1');
    metrics = await office.exporter.scrape();
  });

  /** The sum of the instances at or below a name. NaN if there are none, which equals no metric. */
  function sum(...names: string[]) {
    const found = Object.keys(tree).filter((key) => names.some((name) => `${key}.`.startsWith(`${name}.`)));
    return found.length > 0 ? found.reduce((total, key) => total + Number(tree[key]), 0) : NaN;
  }

  /** Both outputs give one figure, which is the scenario's where that is given. */
  function expectAgreement(instances: string | string[], metric: string, labels = {}, expected?: number) {
    const value = sum(...[instances].flat());
    expect({ instances, value }).toEqual({ instances, value: metrics.sum(metric, labels) });
    expect({ instances, value }).toEqual({ instances, value: expected ?? (value || 'not 0') });
  }

  test('every accessible object has an instance', () => {
    const seen = new Set(Object.keys(tree).map((instance) => instance.split('.')[0]));
    const accessible = COLUMNS.filter(({ access }) => access.startsWith('read')).map(({ name }) => name);
    expect(accessible.filter((name) => !seen.has(name))).toEqual([]);
    expect([...seen].filter((name) => !accessible.includes(name))).toEqual([]);
  });

  test('every value has the type, and every index the form, that mibs/ declares', async () => {
    const { code, stdout } = await snmp.run('snmpbulkwalk', '-OX', '-Cr100', '.1');
    const lines = stdout.split('\n').filter((line) => /^[\w-]+::/.test(line));
    expect([code, lines.length > COLUMNS.length]).toEqual([0, true]);
    // Net-SNMP prints each part of an index that it can parse in brackets, and the rest after a dot.
    expect(lines.filter((line) => !/^[\w-]+::\w+(\.0|\[.*\]) = (?!Wrong Type)/.test(line))).toEqual([]);
  });

  test('the link', () => {
    const octets = PACKETS.reduce((total, { wireLength }) => total + Math.max(wireLength, 60) + 4, 0);
    for (const name of ['etherStatsPkts', 'etherStatsHighCapacityPkts', 'mediaIndependentInPkts'])
      expectAgreement(`${name}.1`, 'rmon_link_frames_total', {}, PACKETS.length);
    for (const name of ['etherStatsOctets', 'ifHCInOctets', 'etherHistoryOctets', 'hostOutOctets'])
      expectAgreement(`${name}.1`, 'rmon_link_bytes_total', {}, octets);
    expectAgreement('etherStatsBroadcastPkts.1', 'rmon_link_broadcast_frames_total', {}, ROUNDS);
    expectAgreement('etherStatsPkts64Octets.1', 'rmon_link_frame_size_bytes_bucket', { le: '64' });
    expectAgreement('channelMatches.1', 'rmon_channel_matched_frames_total', {}, ROUNDS);
  });

  test('protocols', () => {
    const protocols = [
      [4, { network: 'ipv4' }],
      [6006, { network: 'ipv6', transport: 'tcp' }],
      [HTTP.v4, { network: 'ipv4', application: 'http' }],
      [DNS, { application: 'dns' }],
      [102_054, { application: 'arp' }],
    ] as const;
    for (const [index, labels] of protocols) {
      expectAgreement(`protocolDistStatsPkts.1.${index}`, 'rmon_protocol_frames_total', labels);
      expectAgreement(`protocolDistStatsHighCapacityOctets.1.${index}`, 'rmon_protocol_bytes_total', labels);
    }
  });

  test.each(Object.values(HOSTS))('host %s and its subnet', (host) => {
    const at = `1.0.4.4.${host}`;
    expectAgreement(`nlHostOutPkts.${at}`, 'rmon_host_sent_frames_total', { host });
    expectAgreement(`nlHostInPkts.${at}`, 'rmon_host_received_frames_total', { host });
    expectAgreement(`nlHostOutOctets.${at}`, 'rmon_host_sent_bytes_total', { host });
    expectAgreement(`nlHostHighCapacityInOctets.${at}`, 'rmon_host_received_bytes_total', { host });
    expectAgreement(`nlMatrixSDOctets.${at}`, 'rmon_conversation_bytes_total', { sender: host });
    expectAgreement(`nlMatrixDSPkts.${at}`, 'rmon_conversation_frames_total', { receiver: host });

    const network = host.replace(/\d+$/, '0');
    const [ip, subnet] = [`1.0.4.4.${network}.4.255.255.255.0.4`, `${network}/24`];
    expectAgreement(`xsSubnetOutPkts.${ip}`, 'rmon_subnet_sent_frames_total', { subnet });
    expectAgreement(`xsSubnetInPkts.${ip}`, 'rmon_subnet_received_frames_total', { subnet });
  });

  test('ART', () => {
    const [http, dns] = [{ application: 'http' }, { application: 'dns' }];
    const responses = Object.values(HTTP).map((index) => `artTotalResponses.1.${index}`);
    expectAgreement(responses, 'rmon_art_response_seconds_count', http, 3 * ROUNDS);
    expectAgreement('artRsps1.1', 'rmon_art_response_seconds_bucket', { le: '0.025' }, 2 * ROUNDS - 2);
    expectAgreement(`artRetries.1.${DNS}`, 'rmon_art_retries_total', dns, 1);
    expectAgreement(`artTimeouts.1.${DNS}`, 'rmon_art_timeouts_total', dns, 1);
    expectAgreement('artServerHCOctets.1', 'rmon_art_bytes_total', { sender: 'server' });
    const summary = `artSummaryTotalResponses.1.${HTTP.v4}.4.${HOSTS.web}`;
    expectAgreement(summary, 'rmon_server_response_seconds_count', { server: HOSTS.web }, 2 * ROUNDS);
  });

  test.each([1, 1001, 2001, 3001])('APM, in report row %d', (row) => {
    const of = (column: string, application: string) => {
      const index = application === 'dns' ? DNS : HTTP.v4;
      const pattern = new RegExp(`^${column}\\.${row}\\.\\d+\\.${index}\\.1\\.`);
      return Object.keys(tree).filter((key) => pattern.test(key));
    };
    for (const [application, count, failed] of [
      ['http', 3 * ROUNDS, ROUNDS],
      ['dns', ROUNDS, 1],
    ] as const) {
      const labels = { application };
      const good = of('apmReportSuccessfulTransactions', application);
      expectAgreement(
        of('apmReportTransactionCount', application),
        'rmon_apm_transactions_total',
        labels,
        count,
      );
      expectAgreement(good, 'rmon_apm_responsiveness_seconds_count', labels, count - failed);
      expect(metrics.sum('rmon_apm_failed_transactions_total', labels)).toBe(failed);
    }
  });

  test('RTM', () => {
    expectAgreement('classTransactionsTotal', 'rmon_rtm_total_delay_seconds_count', {}, 3 * ROUNDS);
    expectAgreement('classServerDelayBucketCount', 'rmon_rtm_server_delay_seconds_count', {}, 3 * ROUNDS);
    expectAgreement(
      'classTransactionsAboveTotalDelayThreshold',
      'rmon_rtm_slow_transactions_total',
      {},
      ROUNDS / 4,
    );
    expectAgreement('classIntervalsAboveServiceLevelThreshold', 'rmon_rtm_failed_intervals_total', {}, 2);
    expectAgreement('classTransactionBytes', 'rmon_rtm_transaction_bytes_total');
    for (const kind of ['Total', 'Server', 'Network']) {
      const exported = metrics.sum(`rmon_rtm_${kind.toLowerCase()}_delay_seconds_sum`)!;
      expect(sum(`class${kind}DelayMsec`)).toBe(Math.floor(exported * 1000 + 1e-6));
    }
  });

  test('alarms', () => {
    expectAgreement('alarmValue', 'rmon_alarm_value', { alarm: 'Broadcasts' }, ROUNDS);
    expectAgreement('hcAlarmAbsValue', 'rmon_alarm_value', { alarm: 'Octets' }, sum('etherStatsOctets'));
    expectAgreement('prialarmValue', 'rmon_alarm_value', { alarm: 'Doubled' }, 2 * ROUNDS);
    expectAgreement('hh3cRmonExtAlarmValue', 'rmon_alarm_value', { alarm: 'Calm' }, ROUNDS / 8);
    expectAgreement('alarmRisingThreshold', 'rmon_alarm_rising_threshold', { alarm: 'Broadcasts' }, 10);
    const logged = Object.keys(tree).filter((key) => key.startsWith('logTime.')).length;
    expect([logged, metrics.sum('rmon_alarm_events_total'), metrics.sum('rmon_alarm_active')]).toEqual([
      3, 3, 3,
    ]);
  });

  test.each([
    ['v1', v1('admin')],
    ['v2c', v2c('admin')],
    ['v3', v3('noc', 'auth-secret', 'privacy-secret')],
  ])('snmptable shows tables in %s', async (version, credentials) => {
    for (const table of [
      'etherStatsTable',
      'nlHostTable',
      'artSummaryTable',
      'classRTMTable',
      'alarmTable',
    ]) {
      const { code, stdout, stderr } = await snmp
        .as(credentials)
        .run('snmptable', '-Ci', '-Cf', SEPARATOR, '-ObstU', table);
      const [columns, ...rows] = stdout.trim().split('\n').slice(2);
      expect({ code, stderr, hasRows: rows.length > 0 }).toMatchObject({ code: 0, hasRows: true });
      const names = columns.split(SEPARATOR).slice(1);
      for (const [index, ...cells] of rows.map((row) => row.split(SEPARATOR))) {
        const isHidden = (name: string) => version === 'v1' && name.includes('HC');
        expect(cells).toEqual(names.map((name) => (isHidden(name) ? '?' : tree[`${name}.${index}`])));
      }
    }
  });
});
