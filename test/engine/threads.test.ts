import { dirname } from 'node:path';
import { toPcap } from '../../src/synthetic';
import { goldenPackets } from '../golden/capture';
import { CONFIG } from '../golden/config';
import { analyze } from '../support/exporter';
import { tempFile } from '../support/processes';
import { dyingWorker } from '../support/workers';

const capture = toPcap(goldenPackets());
/** Its numbered rows would clash with those of a second source. */
const EVERYTHING = { ...CONFIG, apm: { ...CONFIG.apm, reports: [] } };
const ON_A_THREAD = { capture: { workers: 1 } };

test.each([
  ['prometheus', EVERYTHING],
  ['json', EVERYTHING],
  ['prometheus', {}],
])('two files give the same %s on a worker thread as inline', async (format, config) => {
  const cwd = dirname(tempFile('a.pcap', capture));
  const args = ['a.pcap', tempFile('cut.pcap', capture.subarray(0, 20_001)), '--format', format];
  const inline = await analyze(args, { config, cwd });
  expect(inline).toMatchObject({ code: 0, stderr: expect.stringContaining('cut off') });
  expect(await analyze(args, { config: { ...config, ...ON_A_THREAD }, cwd })).toEqual(inline);
});

test('a file whose worker dies gives no report', async () => {
  const { env, kill } = dyingWorker();
  kill('exit at once');
  const { code, stdout, stderr } = await analyze([tempFile('a.pcap', capture)], { config: ON_A_THREAD, env });
  expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
  expect(stderr).toContain('it exited');
});
