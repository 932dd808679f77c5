import { createRequire } from 'node:module';
import { tempFile } from '../support/processes';

// The benchmark's hostile cases, at a hundredth of their size and against limits that are as much smaller.
const load = createRequire(__filename);
const { CASES } = load('../../bench/support/hostile/cases');
const { runCase } = load('../../bench/support/hostile/run-case');

const SMALL_LIMITS = JSON.stringify({
  flows: {
    max_flows: 1310,
    max_parsed_connections: 327,
    max_pending_transactions: 655,
    max_reorder_bytes: 335_544,
    max_fragment_bytes: 131_072,
  },
});

test.each<{ name: string }>(CASES)(
  '$name: bounded and counted, and other traffic is still measured',
  async (hostile) => {
    const { faults } = await runCase(hostile, 0.01, ['--config.file', tempFile('small.yaml', SMALL_LIMITS)]);
    expect(faults).toEqual([]);
  },
);
