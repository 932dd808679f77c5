import { join } from 'node:path';
import { readConfiguration } from '../../src/cli/configuration';
import { Probe } from '../../src/cli/probe';
import { renderText } from '../../src/metrics/formats/text';
import { DemoStory } from '../../src/synthetic/demo/story';
import { DemoSource } from '../../src/synthetic/demo-source';
import { Time } from '../../src/util/time';
import { PROJECT_ROOT } from '../support/exporter';
import { feedSource, idleSource } from '../support/feed';
import { freePort, output, startProcess, tempFile, tempFolder } from '../support/processes';
import { Prometheus } from '../support/prometheus';

export const DATABASE = '10.30.0.31';
export const STORY_SECONDS = 180;
const SCRAPE_SECONDS = 15;
/** The mirror port is a little lossy, so that the panels about faulty capture have something to show. */
const LOSES_ONE_IN = 500;

/** Plays the demo once in simulated time, and returns a Prometheus data folder that holds its scrapes. */
export async function backfillStory(instance: string, startSeconds: number) {
  const demo = new DemoSource();
  await demo.open();
  const config = tempFile('config.yml', JSON.stringify({ hosts: { [DATABASE]: 'db' } }));
  const { engine, collector } = await Probe.create(await readConfiguration({ 'config.file': config }), [
    demo,
  ]);
  const [source] = engine.sources;
  const story = new DemoStory();
  const target = `job="rmon",instance="${instance}"`;
  let samples = '';
  for (let second = 0; second <= STORY_SECONDS; second += SCRAPE_SECONDS) {
    const seen = [...story.until(second * Time.Second)].filter((_, frame) => frame % LOSES_ONE_IN > 0);
    feedSource(seen, source, { startSeconds });
    idleSource(source, second * Time.Second, startSeconds);
    const scrape = String(renderText(collector.snapshot()));
    for (const [, name, labels, value] of scrape.matchAll(/^(\w+)(?:\{(.*)\})? (\S+)$/gm)) {
      samples += `${name}{${target}${labels ? `,${labels}` : ''}} ${value} ${startSeconds + second}\n`;
    }
  }
  const data = join(tempFolder(), 'data');
  const file = tempFile('story.om', `${samples}# EOF\n`);
  await output('promtool', ['tsdb', 'create-blocks-from', 'openmetrics', file, data]);
  return data;
}

/** A Prometheus that starts from `data`, scrapes the targets of `jobs`, and evaluates the shipped rules. */
export async function startPrometheusOn(data: string, jobs: Record<string, string[]>) {
  const config = {
    global: { scrape_interval: '2s', evaluation_interval: '2s' },
    rule_files: [join(PROJECT_ROOT, 'config', 'rules', '*.yml')],
    scrape_configs: Object.entries(jobs).map(([job_name, targets]) => ({
      job_name,
      static_configs: [{ targets }],
    })),
  };
  const address = `127.0.0.1:${await freePort()}`;
  const child = startProcess('prometheus', [
    `--config.file=${tempFile('prometheus.yml', JSON.stringify(config))}`,
    `--storage.tsdb.path=${data}`,
    `--web.listen-address=${address}`,
  ]);
  return new Prometheus(child, `http://${address}`);
}
