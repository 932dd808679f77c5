import type { Config } from '../config/schema';
import { PROTOCOLS } from '../protocols';
import type { Protocol } from '../protocols/framework/protocol';
import { Applications } from '../records/applications';
import type { TableUsage } from '../store/table-usage';
import { TABLES } from '../tables';
import { applicationAt } from '../tables/response-time/statistics/known-applications';
import type { ProbeContext, Table, TableClass } from '../tables/table';
import { Clock } from '../util/clock';
import { Registry, type Constructor } from '../util/registry';
import { Time } from '../util/time';
import { Source, type SourceIdentity } from './source';

export interface EngineOptions {
  /** False if nothing reads the tables before the capture ends. They are then flushed less often. */
  readonly isWatched?: boolean;
  readonly protocols?: readonly Protocol[];
  readonly tables?: readonly TableClass[];
}

/** The sources, and what they share. */
export class Engine implements ProbeContext {
  readonly clock = new Clock();
  readonly applications: Applications;
  readonly sources: readonly Source[];
  private readonly instances = new Registry<ProbeContext>(this);

  /** Throws a ConfigError if the configuration cannot work with these sources. */
  constructor(
    public config: Config,
    sources: readonly SourceIdentity[],
    { protocols = PROTOCOLS, tables = TABLES, isWatched = true }: EngineOptions = {},
  ) {
    this.applications = new Applications(protocols);
    this.applications.configure(config.applications);
    config.diagnosis.requested_waits.forEach(({ application }, position) => {
      const path = ['diagnosis', 'requested_waits', position, 'application'];
      if (application !== undefined) applicationAt(path, application, this.applications);
    });
    this.clock.setWallTime(Date.now() * Time.Millisecond);
    this.clock.beforeTimers = () => this.flush();
    // Beside a live source, a file would run the engine's clock far ahead of the present.
    const hasLive = sources.some(({ kind }) => kind !== 'file');
    this.sources = sources.map(
      (source, position) =>
        new Source(this, position + 1, source, {
          drivesEngine: !hasLive || source.kind !== 'file',
          isWatched,
          protocols,
        }),
    );
    for (const source of this.sources) source.openTables(tables);
  }

  shared<T extends object>(kind: Constructor<ProbeContext, T>): T {
    return this.instances.get(kind);
  }

  /** Completes the tables' deferred work. It is for timers and for changes; reading needs none. */
  flush(): void {
    for (const source of this.sources) source.flush();
  }

  /** Takes a configuration that another Engine has been built from, and that therefore works. */
  configure(config: Config): void {
    this.flush();
    this.config = config;
    this.applications.configure(config.applications);
    for (const table of this.sharedTables()) table.configure?.(config);
    for (const source of this.sources) source.configure();
  }

  /** Of the tables that span all sources. */
  usage(): TableUsage[] {
    return this.sharedTables().flatMap((table) => table.usage?.() ?? []);
  }

  private sharedTables(): Table[] {
    return this.instances.all();
  }
}
