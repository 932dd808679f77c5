import { isDeepStrictEqual } from 'node:util';
import type { AlarmSystem } from '../alarms/alarm-system';
import { loggingObserver } from '../alarms/delivery/alarm-log';
import { AlertSender, resolvePeers } from '../alarms/delivery/alertmanager';
import { alertmanagerFamilies } from '../alarms/delivery/families';
import { InterfaceSource } from '../capture/interface-source';
import { TapSource } from '../capture/tap-source';
import type { Logger } from '../common/logger';
import type { Config } from '../config/schema';
import { OtlpExporter } from '../otlp/exporter';
import { resolveOtlpSettings } from '../otlp/settings';
import { readCredentials } from '../snmp/credentials';
import { snmpFamilies } from '../snmp/families';
import { SnmpService } from '../snmp/service';
import { type Configuration, located } from './configuration';
import type { Probe } from './probe';
import type { NamedCapture } from './sources';

/** The keys that are read only at start. */
const NEEDS_RESTART: Readonly<Record<string, (config: Config) => unknown>> = {
  state_dir: (config) => config.state_dir,
  'capture.interfaces': (config) => config.capture.interfaces,
  taps: (config) => config.taps,
  'flows.max_flows': (config) => config.flows.max_flows,
};

/** What a running probe has beside its web server: the SNMP agent, the outputs that push, and their reloading. */
export class Service {
  readonly otlp: OtlpExporter;
  private readonly snmp: SnmpService;
  private readonly alerts: AlertSender;
  private readonly startedWith: Config;

  constructor(
    private readonly probe: Probe,
    system: AlarmSystem,
    private readonly captures: readonly NamedCapture[],
    private readonly log: Logger,
  ) {
    this.startedWith = probe.engine.config;
    this.otlp = new OtlpExporter(probe.collector, log);
    this.snmp = new SnmpService(system.mib, log);
    this.alerts = new AlertSender(system.alarms, log);
    system.notifyThrough(this.snmp.notifier);
    system.alarms.observers.push(loggingObserver(log));
    probe.collector.register(snmpFamilies, this.snmp);
    probe.collector.register(alertmanagerFamilies, this.alerts);
  }

  /** Rejects what the outputs would refuse, without starting them. */
  static async check(configuration: Configuration): Promise<void> {
    const { config, errorAt } = configuration;
    await located(configuration, async () => {
      await resolveOtlpSettings(config.otlp, errorAt);
      await readCredentials(config.snmp);
      await resolvePeers(config.alertmanager);
    });
  }

  async start(configuration: Configuration): Promise<void> {
    await located(configuration, () => this.snmp.configure(configuration.config));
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
    for (const [key, read] of Object.entries(NEEDS_RESTART)) {
      if (!isDeepStrictEqual(read(config), read(this.startedWith)))
        this.log.warn(`${key} changes at the next restart`);
    }
  }

  async close(): Promise<void> {
    await Promise.all([this.otlp.close(), this.snmp.close(), this.alerts.close()]);
  }

  private async configureSenders(configuration: Configuration): Promise<void> {
    const { config, errorAt } = configuration;
    await this.otlp.configure(config.otlp, errorAt);
    this.alerts.configure(
      config.alertmanager,
      await located(configuration, () => resolvePeers(config.alertmanager)),
    );
  }

  /** Only trying shows whether a filter compiles or a port is free, so a failure puts the captures back. */
  private async configureSockets(configuration: Configuration): Promise<void> {
    const { config } = configuration;
    const interfaces = this.captures
      .flatMap(({ capture }) => (capture instanceof TapSource ? capture.ports : [capture]))
      .filter((each) => each instanceof InterfaceSource);
    try {
      for (const each of interfaces) await each.configure(config.capture);
      await located(configuration, () => this.snmp.configure(config));
    } catch (error) {
      await Promise.allSettled(interfaces.map((each) => each.configure(this.probe.engine.config.capture)));
      throw error;
    }
  }
}
