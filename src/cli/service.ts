import { isDeepStrictEqual } from 'node:util';
import { InterfaceSource } from '../capture/interface-source';
import type { Logger } from '../common/logger';
import type { Config } from '../config/schema';
import { OtlpExporter } from '../otlp/exporter';
import { resolveOtlpSettings } from '../otlp/settings';
import { type Configuration, located } from './configuration';
import type { Probe } from './probe';
import type { NamedCapture } from './sources';

/** The keys that are read only at start. */
const NEEDS_RESTART: Readonly<Record<string, (config: Config) => unknown>> = {
  state_dir: (config) => config.state_dir,
  'capture.interfaces': (config) => config.capture.interfaces,
  'flows.max_flows': (config) => config.flows.max_flows,
};

/** What a running probe has beside its web server: the outputs that push, and their reloading. */
export class Service {
  readonly otlp: OtlpExporter;
  private readonly startedWith: Config;

  constructor(
    private readonly probe: Probe,
    private readonly captures: readonly NamedCapture[],
    private readonly log: Logger,
  ) {
    this.startedWith = probe.engine.config;
    this.otlp = new OtlpExporter(probe.collector, log);
  }

  /** Rejects what the outputs would refuse, without starting them. */
  static async check(configuration: Configuration): Promise<void> {
    const { config, errorAt } = configuration;
    await located(configuration, () => resolveOtlpSettings(config.otlp, errorAt));
  }

  async start({ config, errorAt }: Configuration): Promise<void> {
    await this.otlp.configure(config.otlp, errorAt);
  }

  /** Everything that can be refused comes before anything is changed. */
  async reconfigure(configuration: Configuration): Promise<void> {
    const { config, errorAt } = configuration;
    await this.probe.check(configuration);
    await Service.check(configuration);
    await this.configureCaptures(config);
    await this.probe.configure(configuration);
    await this.otlp.configure(config.otlp, errorAt);
    for (const [key, read] of Object.entries(NEEDS_RESTART)) {
      if (!isDeepStrictEqual(read(config), read(this.startedWith)))
        this.log.warn(`${key} changes at the next restart`);
    }
  }

  async close(): Promise<void> {
    await this.otlp.close();
  }

  private async configureCaptures(config: Config): Promise<void> {
    const interfaces = this.captures
      .map(({ capture }) => capture)
      .filter((each) => each instanceof InterfaceSource);
    try {
      for (const each of interfaces) await each.configure(config.capture);
    } catch (error) {
      await Promise.allSettled(interfaces.map((each) => each.configure(this.probe.engine.config.capture)));
      throw error;
    }
  }
}
