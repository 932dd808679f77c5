import type { AlarmSystem } from '../alarms/alarm-system';
import type { AlarmEvent, AlarmReader, AlarmStatus } from '../alarms/status';
import { CaptureStatus } from '../capture/capture-source';
import type { Config } from '../config/schema';
import { Engine } from '../engine/engine';
import type { SourceIdentity } from '../engine/source';
import type { Collector } from '../metrics/collector';
import { createCollector } from '../metrics/families';
import { VIEWED_TABLES, withViewedRowsOnly } from '../overview/scope';
import { type Configuration, located } from './configuration';

/** The names of the live sources, for when the command line gives none. */
export function configuredSources({ capture, taps }: Config): string[] {
  return [...new Set([...capture.interfaces, ...taps.map(({ name }) => name)])];
}

/** All that measures, and nothing that touches the network or the disk. */
export class Probe implements AlarmReader {
  readonly collector: Collector;
  private alarmSystem?: AlarmSystem;

  private constructor(readonly engine: Engine) {
    this.collector = createCollector(engine);
  }

  /** Alarms read the tables as they go, so a probe that has any is always watched. */
  static create(
    configuration: Configuration,
    sources: readonly SourceIdentity[],
    { isWatched = true } = {},
  ): Promise<Probe> {
    const { config } = configuration;
    return located(configuration, async () => {
      const probe = new Probe(
        new Engine(config, sources, { isWatched: isWatched || config.alarms.length > 0 }),
      );
      await probe.configureAlarms();
      return probe;
    });
  }

  /** A probe that only the views will read. Alarms may read any table, so with them it keeps all. */
  static async forViews(configuration: Configuration, sources: readonly SourceIdentity[]): Promise<Probe> {
    const { config, isFromFile } = configuration;
    if (isFromFile) {
      // Each table checks its own keys, so only a whole probe finds every fault.
      const whole = await Probe.create(configuration, sources);
      if (config.alarms.length > 0) return whole;
    }
    return located(
      configuration,
      () =>
        new Probe(
          new Engine(withViewedRowsOnly(config), sources, { tables: VIEWED_TABLES, isWatched: false }),
        ),
    );
  }

  /** For commands that capture nothing: the configured interfaces stand in for the sources. */
  static withoutSources(configuration: Configuration): Promise<Probe> {
    const interfaces = configuredSources(configuration.config);
    const names = interfaces.length > 0 ? interfaces : ['default'];
    return Probe.create(
      configuration,
      names.map((name) => ({ name, kind: 'interface', status: new CaptureStatus() })),
    );
  }

  get alarms(): AlarmStatus[] {
    return Array.from(this.alarmSystem?.alarms.all ?? [], ({ status }) => status);
  }

  get alarmEvents(): readonly AlarmEvent[] {
    return this.alarmSystem?.alarms.log ?? [];
  }

  /** The MIB declarations take a while to load, so a probe does without them until they are needed. */
  async loadAlarms(): Promise<AlarmSystem> {
    const { AlarmSystem } = await import('../alarms/alarm-system.js');
    return (this.alarmSystem ??= new AlarmSystem(this.engine, this.collector));
  }

  /** Rejects a configuration that cannot work, by building a spare probe from it. */
  async check(configuration: Configuration): Promise<void> {
    await Probe.create(configuration, this.engine.sources);
  }

  /** Takes a configuration that has passed `check`. */
  configure(configuration: Configuration): Promise<void> {
    return located(configuration, () => {
      this.engine.configure(configuration.config);
      return this.configureAlarms();
    });
  }

  private async configureAlarms(): Promise<void> {
    const { config, sources } = this.engine;
    if (config.alarms.length > 0 || sources.some(({ kind }) => kind === 'demo')) await this.loadAlarms();
    this.alarmSystem?.configure(config.alarms);
  }
}
