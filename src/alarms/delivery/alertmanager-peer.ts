import { once } from 'node:events';
import { type IncomingMessage, request as httpRequest } from 'node:http';
import { request as httpsRequest, type RequestOptions } from 'node:https';
import { messageOf } from '../../common/errors';
import type { Logger } from '../../common/logger';

const MAX_RESOLVED = 1000;
const FIRST_RETRY_MS = 250;
/** As Prometheus has it: an alert outlives three lost refreshes. */
const VALID_FOR_RESENDS = 4;

export interface Alert {
  readonly labels: Readonly<Record<string, string>>;
  readonly annotations: Readonly<Record<string, string>>;
  readonly generatorURL?: string;
  readonly startsAt: Date;
  /** Set once it is resolved. */
  readonly endsAt?: Date;
}

export interface PeerSettings {
  readonly url: URL;
  readonly request: RequestOptions;
  readonly resendMs: number;
  readonly timeoutMs: number;
}

/** Alertmanager refuses an alert that ends before it starts, as one would after the clock is set back. */
function asOfNow(alert: Alert, validMs: number): Alert {
  const now = Date.now();
  const end = alert.endsAt ? Math.min(alert.endsAt.getTime(), now) : now + validMs;
  return {
    ...alert,
    startsAt: new Date(Math.min(alert.startsAt.getTime(), now, end)),
    endsAt: new Date(end),
  };
}

/** Keeps one Alertmanager up to date. Only each alert's latest state waits, so an outage builds no backlog. */
export class AlertmanagerPeer {
  readonly requests = { success: 0, failure: 0 };
  dropped = 0;
  /** By their labels. */
  readonly pending = new Map<string, Alert>();
  private failures = 0;
  private timer?: NodeJS.Timeout;
  private sending?: Promise<void>;
  private readonly closing = new AbortController();

  constructor(
    public settings: PeerSettings,
    private readonly active: () => ReadonlyMap<string, Alert>,
    private readonly log: Logger,
  ) {}

  /** Without the password that the URL may hold. */
  get name(): string {
    const { origin, pathname } = this.settings.url;
    return origin + pathname;
  }

  enqueue(key: string, alert: Alert): void {
    this.pending.delete(key);
    this.pending.set(key, alert);
    if (this.pending.size > MAX_RESOLVED + this.active().size) {
      this.pending.delete([...this.pending].find(([, { endsAt }]) => endsAt)![0]);
      this.dropped++;
    }
    if (!this.sending && this.failures === 0) this.schedule(0);
  }

  /** Sends all that is active, now. */
  refresh(): void {
    if (!this.sending) this.schedule(0);
  }

  /** Gives what is pending this long to go out. Active alerts are left to expire, since a restart is no recovery. */
  async close(graceMs: number): Promise<void> {
    const deadline = setTimeout(() => this.closing.abort(), graceMs);
    await this.sending;
    if (this.pending.size > 0) await this.send();
    clearTimeout(deadline);
    clearTimeout(this.timer);
    this.closing.abort();
  }

  private schedule(delayMs: number): void {
    clearTimeout(this.timer);
    if (!this.closing.signal.aborted)
      this.timer = setTimeout(
        () => void (this.sending ??= this.send().finally(() => this.sent())),
        delayMs,
      ).unref();
  }

  private sent(): void {
    this.sending = undefined;
    const { resendMs } = this.settings;
    if (this.failures > 0) this.schedule(Math.min(resendMs, FIRST_RETRY_MS * 2 ** (this.failures - 1)));
    else this.schedule(this.pending.size > 0 ? 0 : resendMs);
  }

  private async send(): Promise<void> {
    const batch = new Map([...this.active(), ...this.pending]);
    if (batch.size === 0) return;
    const validMs = VALID_FOR_RESENDS * this.settings.resendMs;
    try {
      await this.post(JSON.stringify(Array.from(batch.values(), (alert) => asOfNow(alert, validMs))));
    } catch (error) {
      this.requests.failure++;
      if (this.failures++ === 0)
        this.log.warn(`cannot send alerts to ${this.name}: ${messageOf((error as Error).cause ?? error)}`);
      return;
    }
    this.requests.success++;
    this.failures = 0;
    for (const [key, alert] of batch) if (this.pending.get(key) === alert) this.pending.delete(key);
  }

  private async post(body: string): Promise<void> {
    const { url, request: options, timeoutMs } = this.settings;
    const target = new URL(url);
    target.pathname = url.pathname.replace(/(\/api\/v2\/alerts)?\/*$/, '/api/v2/alerts');
    const headers = { ...options.headers, 'content-type': 'application/json' };
    const request = (url.protocol === 'https:' ? httpsRequest : httpRequest)(target, {
      ...options,
      method: 'POST',
      headers,
      agent: false,
      signal: this.closing.signal,
    });
    const timer = setTimeout(() => request.destroy(new Error('no answer in time')), timeoutMs);
    try {
      const [{ statusCode = 0 }] = (await once(request.end(body), 'response')) as [IncomingMessage];
      if (statusCode < 200 || statusCode > 299) throw new Error(`it answered ${statusCode}`);
    } finally {
      clearTimeout(timer);
      request.on('error', () => {}).destroy();
    }
  }
}
