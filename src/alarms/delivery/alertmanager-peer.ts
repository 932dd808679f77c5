import { once } from 'node:events';
import { type IncomingMessage, request as httpRequest } from 'node:http';
import { request as httpsRequest, type RequestOptions } from 'node:https';
import { codeOf, messageOf } from '../../util/errors';
import type { Logger } from '../../util/logger';
import { LONGEST_REASON, printable } from '../../util/text';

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

/** Alertmanager says in the body which alert it objects to, and why. A proxy's HTML adds nothing. */
async function refusalOf(response: IncomingMessage): Promise<Error> {
  let reason = '';
  try {
    if (!response.headers['content-type']?.includes('html')) {
      for await (const text of response.setEncoding('utf8')) {
        reason += text as string;
        if (reason.length >= LONGEST_REASON) break;
      }
    }
  } catch {
    // The status still stands.
  }
  reason = reason.slice(0, LONGEST_REASON).trim();
  return new Error(`it answered ${response.statusCode}${reason && `: ${reason}`}`);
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
      // A refused connection to a name with several addresses has a code but no message.
      const cause = messageOf((error as Error).cause ?? error) || codeOf(error);
      if (this.failures++ === 0) this.log.warn(printable(`cannot send alerts to ${this.name}: ${cause}`));
      return;
    }
    this.requests.success++;
    if (this.failures > 0) this.log.info(`sending alerts to ${this.name} works again`);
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
    request.on('error', () => {});
    const timer = setTimeout(() => request.destroy(new Error('no answer in time')), timeoutMs);
    try {
      const [response] = (await once(request.end(body), 'response')) as [IncomingMessage];
      const { statusCode = 0 } = response;
      if (statusCode < 200 || statusCode > 299) throw await refusalOf(response);
    } finally {
      clearTimeout(timer);
      request.destroy();
    }
  }
}
