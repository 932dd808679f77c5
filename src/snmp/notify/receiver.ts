import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../util/errors';
import type { Logger } from '../../util/logger';
import { toMilliseconds } from '../../util/time';
import type { Destination } from '../credentials';
import type { EngineState } from '../wire/message';
import { deliver, type Notice } from './delivery';

const MAX_QUEUED = 1_000;

/** One receiver's queue. Notices go out in order; when it is full, the oldest gives way. */
export class Receiver {
  readonly outcomes = { sent: 0, failed: 0, dropped: 0 };
  retries = 0;
  private readonly queue: Notice[] = [];
  private readonly stopping = new AbortController();
  private working?: Promise<void>;
  private isFailing = false;

  constructor(
    readonly name: string,
    public destination: Destination,
    public engine: EngineState,
    private readonly logger: Logger,
  ) {}

  get queued(): number {
    return this.queue.length + (this.working ? 1 : 0);
  }

  enqueue(notice: Notice): void {
    if (this.queue.push(notice) > MAX_QUEUED) {
      this.queue.shift();
      this.outcomes.dropped++;
    }
    this.working ??= this.work();
  }

  /** Gives what is queued this long to go out. */
  async close(graceMs = 0): Promise<void> {
    const timer = setTimeout(() => this.stopping.abort(), graceMs);
    await this.working;
    clearTimeout(timer);
  }

  private async work(): Promise<void> {
    for (
      let notice = this.queue.shift();
      notice;
      notice = this.stopping.signal.aborted ? undefined : this.queue.shift()
    ) {
      await this.send(notice);
    }
    this.working = undefined;
  }

  private async send(notice: Notice): Promise<void> {
    const { signal } = this.stopping;
    for (let retries = 0; !signal.aborted; retries++) {
      const { config } = this.destination;
      const nextTryAt = performance.now() + toMilliseconds(config.timeout);
      try {
        if (retries > 0) this.retries++;
        await deliver(notice, this.destination, this.engine, signal);
        this.outcomes.sent++;
        this.isFailing = false;
        return;
      } catch (error) {
        if (retries >= config.retries) return this.giveUp(error);
      }
      await sleep(Math.max(0, nextTryAt - performance.now()), undefined, { signal }).catch(() => {});
    }
  }

  private giveUp(error: unknown): void {
    this.outcomes.failed++;
    if (!this.isFailing) this.logger.warn(`cannot notify ${this.name}: ${messageOf(error)}`);
    this.isFailing = true;
  }
}
