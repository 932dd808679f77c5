import type { Config } from '../../../config/schema';
import type { ApmConfig } from '../../../config/sections/response-time/apm';
import { Outcome } from '../../../records/outcome';
import { Result, type TransactionFacts } from '../../../records/transaction';
import { ConfigError } from '../../../util/errors';
import { ControlSet } from '../../control-set';
import type { ProbeContext } from '../../table';
import { changedSettings } from './changed-settings';
import { type FilterSettings, HttpFilter, urlParts } from './http-filter';

const NONE: readonly HttpFilter[] = [];

function isHttp({ session }: TransactionFacts): boolean {
  return session.protocol.name === 'http' || session.protocol.name === 'http2';
}

function settingsOf({
  name,
  server,
  host,
  path = '',
  match,
}: ApmConfig['http_filters'][number]): FilterSettings {
  return {
    name,
    server: server ?? null,
    url: host === undefined ? path : `http://${host}${path}`,
    match: match === 'strip_trailing_slash' ? 'stripTrailingSlash' : match,
  };
}

/** The HTTP filters, and the two settings that decide how an HTTP transaction counts. */
export class HttpFilters {
  ignoresUnregistered = false;
  fails4xx = false;
  readonly rows = new ControlSet<FilterSettings, HttpFilter>(
    (index, settings) => new HttpFilter(index, settings),
    () => this.changed(),
  );
  all: readonly HttpFilter[] = [];
  /** Called after a filter has come or gone. */
  onChange: () => void = () => {};
  private configured: Pick<HttpFilters, 'ignoresUnregistered' | 'fails4xx'> | undefined = undefined;
  private lastTransaction: TransactionFacts | undefined = undefined;
  private lastMatches = NONE;

  constructor(private readonly probe: ProbeContext) {
    this.configure(probe.config);
  }

  /** How a transaction that has ended counts in APM. */
  resultOf(transaction: TransactionFacts): Result {
    const { outcome, statusCode } = transaction;
    if (outcome === Outcome.Abandoned || outcome === Outcome.Unfinished) return Result.Unknown;
    if (this.isIgnored(transaction)) return Result.Ignored;
    if (outcome !== Outcome.Success && outcome !== Outcome.Running) return Result.Failure;
    const is4xx = this.fails4xx && statusCode >= 400 && statusCode < 500 && isHttp(transaction);
    return is4xx ? Result.Failure : Result.Success;
  }

  matching(transaction: TransactionFacts): readonly HttpFilter[] {
    if (this.all.length === 0 || !isHttp(transaction)) return NONE;
    if (transaction === this.lastTransaction) return this.lastMatches;
    const { host, path } = urlParts(transaction.decryptedTarget || transaction.target);
    const { server } = transaction.session;
    // A running request may not have shown its Host header yet.
    this.lastTransaction = transaction.outcome === Outcome.Running ? undefined : transaction;
    this.lastMatches = this.all.filter((filter) =>
      filter.matches(server, host || transaction.hostName, host !== '' && path === '' ? '/' : path),
    );
    return this.lastMatches;
  }

  configure({ apm }: Config): void {
    const names = new Set<string>();
    apm.http_filters.forEach(({ name }, position) => {
      if (names.has(name) || this.probe.applications.find(name)) {
        const owner = names.has(name) ? 'an earlier filter' : 'an application';
        throw new ConfigError(
          ['apm', 'http_filters', position, 'name'],
          `${owner} is named "${name}" already`,
        );
      }
      names.add(name);
    });
    this.rows.reconcile(this.numbered(apm.http_filters.map(settingsOf)));
    const configured = {
      ignoresUnregistered: apm.http_ignore_unregistered,
      fails4xx: apm.http_4xx_is_failure,
    };
    Object.assign(this, changedSettings(this.configured, configured));
    this.configured = configured;
  }

  /** A filter keeps its index through reloads, and a new one takes the lowest that is free. */
  private numbered(wanted: readonly FilterSettings[]): { index: number; settings: FilterSettings }[] {
    let free = 0;
    return wanted.map((settings) => {
      const known = this.all.find((filter) => filter.settings.name === settings.name);
      if (known) return { index: known.index, settings };
      do free++;
      while (this.rows.get(free));
      return { index: free, settings };
    });
  }

  private isIgnored(transaction: TransactionFacts): boolean {
    return this.ignoresUnregistered && isHttp(transaction) && this.matching(transaction).length === 0;
  }

  private changed(): void {
    this.all = this.rows.all;
    this.lastTransaction = undefined;
    this.onChange();
  }
}
