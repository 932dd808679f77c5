import { UserError } from '../util/errors';
import { printable } from '../util/text';
import type { Link, LinkReader, LinkSpeed } from './live/link';
import { addressesByInterface, fileLinkReader, interfaceNames, readSystemFile } from './live/link-files';

export interface InterfaceInfo extends Link, LinkSpeed {
  readonly name: string;
  /** In CIDR notation. */
  readonly addresses: readonly string[];
  readonly hasDefaultRoute: boolean;
}

const enum RouteFlag {
  Up = 0x1,
  Reject = 0x200,
}

/** Linux's routing tables, IPv4 first: the columns that matter, and the base in which the metric is written. */
const ROUTE_TABLES = [
  { path: '/proc/net/route', name: 0, prefix: 7, flags: 3, metric: 6, radix: 10 },
  { path: '/proc/net/ipv6_route', name: 9, prefix: 1, flags: 8, metric: 5, radix: 16 },
];

let sharedReader: Promise<LinkReader> | undefined;

export function linkReader(): Promise<LinkReader> {
  sharedReader ??=
    process.platform === 'linux'
      ? import('./live/link-ioctl.js').then((native) => native.ioctlLinkReader()).catch(fileLinkReader)
      : Promise.resolve(fileLinkReader());
  return sharedReader;
}

function findDefaultRoute(): string | undefined {
  const routes = ROUTE_TABLES.flatMap(({ path, name, prefix, flags, metric, radix }) =>
    (readSystemFile(path) ?? '')
      .split('\n')
      .map((line) => line.split(/\s+/))
      .filter((row) => /^0+$/.test(row[prefix]) && row[name] !== '*')
      .filter((row) => (parseInt(row[flags], 16) & (RouteFlag.Up | RouteFlag.Reject)) === RouteFlag.Up)
      .sort((a, b) => parseInt(a[metric], radix) - parseInt(b[metric], radix))
      .map((row) => row[name]),
  );
  return routes.at(0);
}

export async function listInterfaces(): Promise<InterfaceInfo[]> {
  const reader = await linkReader();
  const addresses = addressesByInterface();
  const defaultRoute = findDefaultRoute();
  return interfaceNames().flatMap((name) => {
    const link = reader.link(name);
    if (!link) return [];
    return {
      name,
      ...link,
      ...reader.speed(name),
      addresses: (addresses[name] ?? []).map(({ cidr, address }) => cidr ?? address),
      hasDefaultRoute: name === defaultRoute,
    };
  });
}

/** The interface of the default route with the lowest metric. */
export function defaultRouteInterface(): Promise<string> {
  const name = findDefaultRoute();
  if (name) return Promise.resolve(name);
  return Promise.reject(
    new UserError(`found no default route to capture on; choose an interface with -i (${knownInterfaces()})`),
  );
}

/** For error messages. */
export function knownInterfaces(): string {
  const shown = 12;
  const names = interfaceNames();
  const more = names.length > shown ? ` and ${names.length - shown} more` : '';
  return `this host has ${printable(names.slice(0, shown).join(', '))}${more}`;
}
