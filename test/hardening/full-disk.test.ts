import { readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { StateFile } from '../../src/snmp/state/state-file';
import { ms, Scenario } from '../../src/synthetic';
import { wholeProbe } from '../fuzz/probe';
import { feedSource } from '../support/feed';
import { MibManager } from '../support/mib';
import { tempFolder } from '../support/processes';

test('on a disk that stays full, each set is refused and counted, one line is logged, and measuring goes on', async () => {
  const folder = tempFolder();
  const log: string[] = [];
  const record = (line: string) => void log.push(line);
  const state = await StateFile.open(folder, { info: record, warn: record, error: record });
  const { mib, source, collector } = wholeProbe();
  mib.restore(state);
  const scenario = new Scenario();
  for (let attempt = 0; attempt < 20; attempt++) {
    symlinkSync('/dev/full', join(folder, 'state.json.new'));
    expect(await new MibManager(mib).set({ 'apmThroughputExceptionMinTime.0': attempt + 20 })).toBe(
      'resourceUnavailable',
    );
    scenario.after(ms(500)).udp().query().after(ms(250)).answer();
    feedSource(scenario.takeBefore(Infinity), source);
  }
  const responses = collector.snapshot().find(({ family }) => family.name === 'rmon_art_response_seconds')!;
  expect(responses.series.find(({ labels }) => labels.includes('dns'))!.value).toMatchObject({ count: 20 });
  expect([state.writeFailures, log, readdirSync(folder)]).toEqual([
    20,
    [expect.stringContaining('ENOSPC')],
    [],
  ]);
});
