import { join } from 'node:path';
import { stringify } from 'yaml';
import { httpGet } from './http';
import type { Namespace } from './namespace';
import { type Process, type ProcessOptions, startProcess, tempFile } from './processes';
import { Scrape } from './scrape';

export const PROJECT_ROOT = join(__dirname, '..', '..');
/** The built program. `npm test` builds it first. */
export const MAIN = join(PROJECT_ROOT, 'dist', 'cli', 'main.js');
/** The same program, with each module in a file of its own. */
export const UNBUNDLED = join(PROJECT_ROOT, 'dist', 'cli', 'start.js');

export interface ExporterOptions extends ProcessOptions {
  /** YAML text, or an object to write as YAML, for --config.file. */
  config?: string | object;
  namespace?: Namespace;
  /** Another copy of the program than the one in this checkout. */
  main?: string;
}

function launch(
  args: string[],
  { config, namespace, main = MAIN, prefix = [], ...options }: ExporterOptions,
) {
  const configFile =
    config === undefined
      ? undefined
      : tempFile('config.yml', typeof config === 'string' ? config : stringify(config));
  const child = startProcess(
    process.execPath,
    [main, ...args, ...(configFile ? ['--config.file', configFile] : [])],
    {
      ...options,
      prefix: [...(namespace?.prefix ?? []), ...prefix],
    },
  );
  return { child, configFile };
}

/** Runs the program to its end, whatever its exit code. */
export function runExporter(args: string[], options: ExporterOptions = {}) {
  return launch(args, { input: '', ...options }).child.exited;
}

export function analyze(args: string[], options: ExporterOptions = {}) {
  return runExporter(['analyze', ...args], options);
}

/** The metrics of an `analyze` that must succeed. */
export async function analyzeMetrics(args: string[], options: ExporterOptions = {}) {
  const { code, stdout, stderr } = await analyze([...args, '--format', 'prometheus'], options);
  if (code !== 0) throw new Error(`analyze ended with ${code}:\n${stderr}`);
  return new Scrape(stdout);
}

export class Exporter {
  constructor(
    readonly process: Process,
    readonly url: string,
    /** Rewrite it to test a reload. */
    readonly configFile: string | undefined,
    private readonly namespace?: Namespace,
  ) {}

  /** HOST:PORT, as Prometheus takes a target. */
  get target() {
    return new URL(this.url).host;
  }

  get(path: string) {
    return httpGet(this.url + path, this.namespace);
  }

  async scrape() {
    const { status, body } = await this.get('/metrics');
    if (status !== 200) throw new Error(`/metrics answered ${status}: ${body}`);
    return new Scrape(body);
  }

  async ready() {
    await this.process.waitUntil(async () => (await this.get('/-/ready')).status === 200);
  }

  stop(signal?: NodeJS.Signals) {
    return this.process.stop(signal);
  }
}

/** Starts `serve` on a free port. With `ready: false` it waits only until the port is open. */
export async function serve(
  args: string[],
  { ready = true, ...options }: ExporterOptions & { ready?: boolean } = {},
) {
  const { child, configFile } = launch(['serve', '--web.listen-address', '127.0.0.1:0', ...args], options);
  const [, url] = await child.waitForOutput(/listening on (https?:\/\/[\w.:[\]]+:\d+)\D/);
  const exporter = new Exporter(child, url, configFile, options.namespace);
  if (ready) await exporter.ready();
  return exporter;
}
