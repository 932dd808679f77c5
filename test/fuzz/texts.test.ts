import { evaluate } from '../../src/alarms/sampling/formula';
import { parseFormula } from '../../src/alarms/sampling/formula-parser';
import { readConfiguration } from '../../src/cli/configuration';
import { Probe } from '../../src/cli/probe';
import { Service } from '../../src/cli/service';
import type { Random } from '../../src/synthetic';
import { UserError } from '../../src/util/errors';
import { tempFile } from '../support/processes';
import { disturb, EDGES, mutate } from './mutate';
import { fuzz, times } from './runs';
import { writeFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';

const VARIABLE = 2n ** 63n;

/** Nothing but a UserError may come of bad input. */
async function acceptsOrExplains(input: string, read: () => unknown) {
  try {
    await read();
  } catch (error) {
    if (!(error instanceof UserError)) throw new Error(JSON.stringify(input), { cause: error });
  }
}

function formula(random: Random, depth: number): string {
  if (depth === 0) return random.chance(0.5) ? 'a.1' : String(random.pick(EDGES));
  const text = times(2, () => formula(random, random.skewed(depth))).join(` ${random.pick([...'+-*/'])} `);
  return random.chance(0.5) ? `(${text})` : text;
}

test('a formula has the value that JavaScript gives it, and a damaged one parses or is explained', async () => {
  const valueOf = (text: string) => evaluate(parseFormula(text, String), () => VARIABLE);
  await fuzz(100, async (random) => {
    const text = `a.1 - ${formula(random, 6)}`;
    const script = text.replaceAll('a.1', String(VARIABLE)).replace(/\d+/g, '$&n');
    expect(String(valueOf(text))).toBe(String(runInNewContext(`try { ${script} } catch {}`)));
    for (const damaged of times(20, () => mutate(Buffer.from(text), random).toString()))
      await acceptsOrExplains(damaged, () => valueOf(damaged));
  });
});

const CONFIG = `flows: { max_flows: 64, response_timeout: 30s }
traffic:
  budgets: &budgets { hosts: 10 }
  pins: { hosts: [10.0.0.53, '2001:db8::1'] }
apm: { exceptions: [{ application: http, above: 1s }] }
delay_series: { servers: { max: 5, pinned: [10.0.0.0/8] } }
snmp:
  listen: 127.0.0.1:1161
  communities:
    - { name: monitor, access: read }
alarms:
  - name: Share
    variable: etherStatsBroadcastPkts.1 * 100 / etherStatsPkts.1
    sample: delta
    interval: 30s
    rising: 20
    falling: 10`;
const SCALARS = [
  '*budgets',
  '*none',
  '&a [*a]',
  '{ <<: *budgets }',
  '!!binary YQ==',
  '!!set { a }',
  '.nan',
  '-.inf',
  '~',
  '[]',
  '{ [a]: b }',
  '1e400',
  '"\\e[2J"',
];

test('a damaged configuration loads or is explained', async () => {
  const path = tempFile('config.yaml', CONFIG);
  // The steps of `check-config`.
  const load = async () => {
    const configuration = await readConfiguration({ 'config.file': path });
    const probe = await Probe.withoutSources(configuration);
    await Service.check(configuration);
    return probe;
  };
  expect((await load()).alarms).toHaveLength(1);
  await fuzz(100, (random) => {
    const change = (line: string) =>
      random.chance(0.5)
        ? mutate(Buffer.from(line), random).toString()
        : line.replace(/[\w.]+/g, (word) => (random.chance(0.2) ? random.pick(SCALARS) : word));
    const text = disturb(CONFIG.split('\n'), 0.1, random, change).join('\n');
    writeFileSync(path, text);
    return acceptsOrExplains(text, load);
  });
});
