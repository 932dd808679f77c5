import { type Family, familyGroup } from '../metrics/family';
import { messageOf } from '../util/errors';
import type { Logger } from '../util/logger';

/** Runs one reload at a time, and remembers how the last one went. */
export class Reloader {
  succeeded = true;
  /** Seconds since 1970. */
  lastSuccess: number = Date.now() / 1000;
  private latest: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly apply: () => Promise<void>,
    private readonly log: Logger,
  ) {}

  reload(): Promise<void> {
    const result = this.latest.then(() => this.attempt());
    this.latest = result.catch(() => {});
    return result;
  }

  private async attempt(): Promise<void> {
    try {
      await this.apply();
    } catch (error) {
      this.succeeded = false;
      this.log.error(`reload failed, and the old configuration stays: ${messageOf(error)}`);
      throw error;
    }
    this.succeeded = true;
    this.lastSuccess = Date.now() / 1000;
    this.log.info('configuration reloaded');
  }
}

const { gauge } = familyGroup<Reloader>('config');

export const reloadFamilies: readonly Family<Reloader>[] = [
  gauge({
    name: 'rmon_config_last_reload_successful',
    help: 'Whether the last attempt to load the configuration succeeded.',
    collect: ({ succeeded }, emit) => emit(Number(succeeded)),
  }),
  gauge({
    name: 'rmon_config_last_reload_success_timestamp_seconds',
    help: 'When the configuration in force was loaded.',
    collect: ({ lastSuccess }, emit) => emit(lastSuccess),
  }),
];
