// The built program's whole output on one capture, against the files in expected/. This shows that a figure has
// changed, not that it is right: after `npm run golden`, read the diff.
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { toPcap } from '../../src/synthetic';
import { analyze, serve } from '../support/exporter';
import { describeWithPeers } from '../support/peers';
import { tempFile } from '../support/processes';
import { serveWithAgent } from '../support/snmp';
import { goldenPackets } from './capture';
import { CONFIG } from './config';
import { foldBuckets, foldColumns } from './fold';

const CAPTURE = 'golden.pcap';
const cwd = dirname(tempFile(CAPTURE, toPcap(goldenPackets())));

// What depends on the machine, the release or the time of the run.
const PROCESS_METRICS = /^(# \w+ )?(process|nodejs)_.*\n/gm;
const VARYING_METRICS = /^(rmon_build_info|rmon_config_last_reload_success_timestamp_seconds)\b.*/gm;
const VARYING_FIELDS = /^( {2}"version": )".*"/m;
const VARYING_OBJECTS =
  /^((?:sysDescr|sysName|snmpSetSerialNo|probe(?:Software|Hardware)Rev|snmpEngine(?:ID|Boots|Time))\.0 = )(?:"[^"]*"|.*)/gm;

function expectGolden(name: string, actual: string) {
  const path = join(__dirname, 'expected', name);
  if (process.env.UPDATE_GOLDEN === '1') writeFileSync(path, actual);
  expect(actual).toBe(readFileSync(path, 'utf8'));
}

test('/metrics', async () => {
  const exporter = await serve(['-r', CAPTURE], { config: CONFIG, cwd });
  const { text } = await exporter.scrape();
  const masked = text.replace(PROCESS_METRICS, '').replace(VARYING_METRICS, '$1 MASKED');
  expectGolden('metrics.txt', foldBuckets(masked));
});

test('the JSON report', async () => {
  const { code, stdout, stderr } = await analyze([CAPTURE, '--format', 'json'], { config: CONFIG, cwd });
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  expectGolden('report.json', stdout.replace(VARYING_FIELDS, '$1"MASKED"'));
});

describeWithPeers(['snmpbulkwalk'], 'SNMP', () => {
  test('a walk of the whole tree', async () => {
    const { snmp } = await serveWithAgent(['-r', CAPTURE], CONFIG, { cwd });
    const { code, stdout } = await snmp.run('snmpbulkwalk', '-OQstUb', '-Cr100', '.1');
    expect(code).toBe(0);
    expectGolden('snmp-walk.txt', foldColumns(stdout.replace(VARYING_OBJECTS, '$1MASKED')));
  });
});
