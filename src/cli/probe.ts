import { Engine } from '../engine/engine';
import type { SourceIdentity } from '../engine/source';
import type { Collector } from '../metrics/collector';
import { createCollector } from '../metrics/families';
import { type Configuration, located } from './configuration';

/** All that measures, and nothing that touches the network or the disk. */
export class Probe {
  readonly collector: Collector;

  private constructor(readonly engine: Engine) {
    this.collector = createCollector(engine);
  }

  static create(configuration: Configuration, sources: readonly SourceIdentity[]): Promise<Probe> {
    return located(configuration, () => new Probe(new Engine(configuration.config, sources)));
  }

  /** Rejects a configuration that cannot work, by building a spare probe from it. */
  async check(configuration: Configuration): Promise<void> {
    await Probe.create(configuration, this.engine.sources);
  }

  /** Takes a configuration that has passed `check`. */
  configure(configuration: Configuration): Promise<void> {
    return located(configuration, () => this.engine.configure(configuration.config));
  }
}
