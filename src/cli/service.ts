import { isDeepStrictEqual } from 'node:util';
import type { Config } from '../config/schema';
import type { Measurement } from '../engine/measurement';
import { OtlpExporter } from '../otlp/exporter';
import { resolveOtlpSettings } from '../otlp/settings';
import { SpanExporter } from '../otlp/spans/exporter';
import { resolveSpanSettings } from '../otlp/spans/settings';
import type { Logger } from '../util/logger';
import { type Configuration, located } from './configuration';
import type { Management } from './management';
import type { Probe } from './probe';
import { warnOfUnusedSettings } from './unused-settings';

/** The keys that are read only at start. */
const NEEDS_RESTART: Readonly<Record<string, (config: Config) => unknown>> = {
  state_dir: (config) => config.state_dir,
  'capture.interfaces': (config) => config.capture.interfaces,
  'capture.workers': (config) => config.capture.workers,
  taps: (config) => config.taps,
  'tls.keylog_file': (config) => config.tls.keylog_file,
  'flows.max_flows': (config) => config.flows.max_flows,
  'overview.redact': (config) => config.overview.redact,
};

/** What a running probe has beside its web server: the SNMP agent, the outputs that push, and their reloading. */
export class Service {
  private readonly otlp: OtlpExporter;
  private readonly spans: SpanExporter;
  private readonly startedWith: Config;

  private constructor(
    private readonly probe: Probe,
    private readonly management: Management | undefined,
    private readonly measurements: readonly Measurement[],
    instance: string,
    private readonly log: Logger,
  ) {
    this.startedWith = probe.engine.config;
    this.otlp = new OtlpExporter(probe.collector, instance, log);
    this.spans = new SpanExporter(probe.collector, instance, log);
    for (const source of probe.engine.sources) source.listeners.add(this.spans.listenerFor(source));
  }

  /** `instance` tells this probe from others on its host. */
  static async create(
    probe: Probe,
    measurements: readonly Measurement[],
    { isFromFile }: Configuration,
    instance: string,
    log: Logger,
  ): Promise<Service> {
    // Management is slow to load, and has nothing to do without a configuration file or alarms.
    const management =
      isFromFile || probe.alarms.length > 0
        ? new (await import('./management.js')).Management(await probe.loadAlarms(), probe.collector, log)
        : undefined;
    return new Service(probe, management, measurements, instance, log);
  }

  /** Rejects what the outputs would refuse, without starting them. */
  static async check(configuration: Configuration): Promise<void> {
    const { config, errorAt } = configuration;
    await located(configuration, async () => {
      await resolveOtlpSettings(config.otlp, errorAt);
      await resolveSpanSettings(config.otlp, errorAt);
      await (await import('./management.js')).Management.check(config);
    });
  }

  async start(configuration: Configuration): Promise<void> {
    await located(configuration, () => this.management?.snmp.configure(configuration.config));
    await this.configureSenders(configuration);
  }

  /** Everything that can be refused comes before anything is changed. */
  async reconfigure(configuration: Configuration): Promise<void> {
    const { config } = configuration;
    await this.probe.check(configuration);
    await Service.check(configuration);
    await this.configureSockets(configuration);
    await this.probe.configure(configuration);
    await this.configureSenders(configuration);
    warnOfUnusedSettings(configuration, this.measurements, this.log);
    for (const [key, read] of Object.entries(NEEDS_RESTART)) {
      if (!isDeepStrictEqual(read(config), read(this.startedWith)))
        this.log.warn(`${key} changes at the next restart`);
    }
  }

  /** Pushes now, without waiting for the intervals. */
  flush(): void {
    void this.otlp.flush();
    void this.spans.flush();
  }

  async close(): Promise<void> {
    await Promise.all([this.otlp.close(), this.spans.close(), this.management?.close()]);
  }

  private async configureSenders(configuration: Configuration): Promise<void> {
    const { config, errorAt } = configuration;
    await this.otlp.configure(config.otlp, errorAt);
    await this.spans.configure(config.otlp, errorAt);
    await located(configuration, () => this.management?.configureAlerts(config));
  }

  /** Only trying shows whether a filter compiles or a port is free, so a failure puts the captures back. */
  private async configureSockets(configuration: Configuration): Promise<void> {
    const { config } = configuration;
    const { measurements } = this;
    try {
      for (const each of measurements) await each.configure(config.capture);
      await located(configuration, () => this.management?.snmp.configure(config));
    } catch (error) {
      await Promise.allSettled(measurements.map((each) => each.configure(this.probe.engine.config.capture)));
      throw error;
    }
  }
}
