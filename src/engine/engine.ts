import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Config } from '../config/schema';
import { PROTOCOLS } from '../protocols';
import type { Protocol } from '../protocols/framework/protocol';
import { Applications } from '../records/applications';
import type { TableUsage } from '../store/table-usage';
import { TABLES } from '../tables';
import type { ProbeContext, Table, TableClass } from '../tables/table';
import { Clock } from '../util/clock';
import { Registry, type Constructor } from '../util/registry';
import { Time } from '../util/time';
import { Source, type SourceIdentity } from './source';

const enum Settling {
  /** Longer than a slice of capture, which makes nearly as much new work as it takes time. */
  SliceMs = 8,
  /** A probe that cannot keep up must still answer. */
  MostSlices = 40,
}

export interface EngineParts {
  readonly protocols?: readonly Protocol[];
  readonly tables?: readonly TableClass[];
}

/** The sources, and what they share. */
export class Engine implements ProbeContext {
  readonly clock = new Clock();
  readonly applications: Applications;
  readonly sources: readonly Source[];
  private readonly instances = new Registry<ProbeContext>(this);
  private settling: Promise<void> | undefined = undefined;

  /** Throws a ConfigError if the configuration cannot work with these sources. */
  constructor(
    public config: Config,
    sources: readonly SourceIdentity[],
    { protocols = PROTOCOLS, tables = TABLES }: EngineParts = {},
  ) {
    this.applications = new Applications(protocols);
    this.applications.configure(config.applications);
    this.clock.setWallTime(Date.now() * Time.Millisecond);
    this.clock.beforeTimers = () => this.settle();
    // Beside a live source, a file would run the engine's clock far ahead of the present.
    const hasLive = sources.some(({ kind }) => kind !== 'file');
    this.sources = sources.map(
      (source, position) =>
        new Source(this, position + 1, source, !hasLive || source.kind !== 'file', protocols),
    );
    for (const source of this.sources) source.openTables(tables);
  }

  shared<T extends object>(kind: Constructor<ProbeContext, T>): T {
    return this.instances.get(kind);
  }

  /** Call it before reading any table. */
  settle(): void {
    for (const source of this.sources) source.settle();
  }

  /** Takes a configuration that another Engine has been built from, and that therefore works. */
  configure(config: Config): void {
    this.settle();
    this.config = config;
    this.applications.configure(config.applications);
    for (const table of this.sharedTables()) table.configure?.(config);
    for (const source of this.sources) source.configure(config);
  }

  /** Of the tables that span all sources. */
  usage(): TableUsage[] {
    return this.sharedTables().flatMap((table) => table.usage?.() ?? []);
  }

  private sharedTables(): Table[] {
    return this.instances.all();
  }
}
