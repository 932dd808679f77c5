import type { Address } from '../../../util/address';
import type { Collection } from '../../control-set';

export type MatchType = 'exact' | 'stripTrailingSlash' | 'prefix';

export interface FilterSettings {
  /** Only a filter of the configuration has one. */
  readonly name?: string;
  readonly server: Address | null;
  /** As a manager has set it. */
  readonly serverProtocol?: number;
  /** A path, or `http://host/path`. One character for each octet. */
  readonly url: string;
  readonly match: MatchType;
  /** Of a manager's row that has been active before. */
  readonly localIndex?: number;
}

export interface UrlParts {
  /** In lower case, without a port. Empty where the URL is only a path. */
  readonly host: string;
  readonly path: string;
}

/** Takes a request target or a filter's URL apart, and drops its query. */
export function urlParts(url: string): UrlParts {
  const query = url.indexOf('?');
  const bare = query < 0 ? url : url.slice(0, query);
  const absolute = bare.startsWith('/') ? null : /^https?:\/\/(\[[^\]/]*\]|[^/:]*)[^/]*/i.exec(bare);
  return absolute
    ? { host: absolute[1].toLowerCase(), path: bare.slice(absolute[0].length) }
    : { host: '', path: bare };
}

/** A set of pages that APM measures as an application of its own. */
export class HttpFilter implements Collection<FilterSettings> {
  readonly name: string;
  private readonly host: string;
  private readonly path: string;

  constructor(
    readonly index: number,
    readonly settings: FilterSettings,
  ) {
    this.name = settings.name ?? `#${index}`;
    ({ host: this.host, path: this.path } = urlParts(settings.url));
  }

  matches(server: Address, host: string, path: string): boolean {
    const { settings, path: wanted } = this;
    if (settings.server && !settings.server.equals(server)) return false;
    if (this.host !== '' && this.host !== host) return false;
    if (wanted === '') return settings.server !== null || this.host !== '';
    if (settings.match === 'prefix') return path.startsWith(wanted);
    if (path === wanted) return true;
    const mayStrip = settings.match === 'stripTrailingSlash' && path.length === wanted.length + 1;
    return mayStrip && path.endsWith('/') && path.startsWith(wanted);
  }
}
