import { MAX_TARGET_LENGTH } from '../../../records/parsed-fields';
import { ApmDirectory } from '../../../tables/response-time/apm/directory';
import { type HttpFilter, type MatchType, urlParts } from '../../../tables/response-time/apm/http-filter';
import { HttpFilters } from '../../../tables/response-time/apm/http-filters';
import { Address } from '../../../util/address';
import { APM_MIB, type Definition, enumeration, type MibContext, OctetString, TruthValue, Unsigned32 } from '../../declare';
import { AppLocalIndex, NetworkAddress, networkIndexOf } from './apm-types';

interface RowSettings {
  serverProtocol: number;
  server: Buffer;
  url: string;
  match: MatchType;
}

const IPV4 = networkIndexOf(Address.v4(0));
const IPV6 = networkIndexOf(new Address());
const ADDRESS_LENGTHS = new Map([
  [IPV4, 4],
  [IPV6, 16],
]);
const Url = OctetString.size(0, 65_535).as<string>(
  (url) => Buffer.from(url, 'latin1'),
  (octets) => octets.toString('latin1'),
);

const filtersOf = ({ engine }: MibContext): HttpFilters => engine.shared(HttpFilters);
const localIndexOf = (filter: HttpFilter, { engine }: MibContext): number => engine.shared(ApmDirectory).ofFilter(filter).localIndex;

/** By row, which keeps its number while it is out of service. */
const localIndexes = new WeakMap<object, number>();

function faultOf({ serverProtocol, server, url }: RowSettings): string | undefined {
  const length = ADDRESS_LENGTHS.get(serverProtocol);
  if (length === undefined) return 'the server protocol must be IPv4 or IPv6';
  if (server.length !== 0 && server.length !== length) return `the server address must have ${length} octets, or none`;
  if (url.includes('?')) return 'a filter compares paths, not queries';
  return urlParts(url).path.length < MAX_TARGET_LENGTH ? undefined : `the path must be under ${MAX_TARGET_LENGTH} octets`;
}

const apmHttpFilterTable = APM_MIB.controlTable<HttpFilter, RowSettings>('apmHttpFilterTable', '1.4', {
  description: 'Sets of pages that are measured as applications of their own, besides counting under HTTP.',
  index: ['apmHttpFilterIndex'],
  list: (context) => filtersOf(context).all,
  key: ({ index }) => [index],
  settings: ({ settings: { server, serverProtocol, url, match } }) => ({
    serverProtocol: server ? networkIndexOf(server) : (serverProtocol ?? IPV4),
    server: server?.toBytes() ?? Buffer.alloc(0),
    url,
    match,
  }),
  validate: faultOf,
  create({ server, ...rest }, row, context) {
    const settings = { ...rest, server: server.length > 0 ? Address.fromBytes(server) : null, localIndex: localIndexes.get(row) };
    const filter = filtersOf(context).rows.add(row.index[0], settings);
    localIndexes.set(row, localIndexOf(filter, context));
    return filter;
  },
  destroy: (filter, context) => filtersOf(context).rows.remove(filter),
  maxRows: 16,
  metrics: ['rmon_apm_filter_transactions_total', 'rmon_apm_filter_failed_transactions_total', 'rmon_apm_filter_responsiveness_seconds'],
  deviations: [
    'The host in a URL is compared with the Host header, and never resolved. A path with no host or address matches on every server.',
    'A path has at most 255 octets.',
    "The local index exists while the row is active. At a restart it derives from the row's index and settings, so it changes only for a row that was edited, or destroyed and made again.",
  ],
})
  .index(1, 'apmHttpFilterIndex', Unsigned32.range(0, 65_535), 'The number of the filter.')
  .column(2, 'apmHttpFilterAppLocalIndex', AppLocalIndex, 'Its number as an application.', localIndexOf)
  .setting(3, 'apmHttpFilterServerProtocol', Unsigned32.range(1), '4 for IPv4 and 6 for IPv6.', 'serverProtocol', { initial: IPV4 })
  .setting(4, 'apmHttpFilterServerAddress', NetworkAddress, 'The server, or nothing for any.', 'server', { initial: Buffer.alloc(0) })
  .setting(5, 'apmHttpFilterURLPath', Url, 'A path, or a URL with a host.', 'url', { initial: '' })
  .setting(
    6,
    'apmHttpFilterMatchType',
    enumeration<MatchType>({ exact: 1, stripTrailingSlash: 2, prefix: 3 }),
    'How the path is compared.',
    'match',
    {
      initial: 'exact',
    },
  )
  .owner(7, 'apmHttpFilterOwner')
  .storage(8, 'apmHttpFilterStorageType')
  .status(9, 'apmHttpFilterRowStatus');

function switchOf(name: string, arcs: string, description: string, key: 'ignoresUnregistered' | 'fails4xx'): Definition {
  return APM_MIB.scalar(name, arcs, TruthValue, description, (context) => filtersOf(context)[key], {
    set: (isOn, context) => (filtersOf(context)[key] = isOn),
    persistent: true,
    metrics: ['rmon_apm_transactions_total', 'rmon_apm_failed_transactions_total'],
  });
}

export const apmFilterGroup: Definition[] = [
  apmHttpFilterTable,
  switchOf('apmHttpIgnoreUnregisteredURLs', '1.5', 'Whether only HTTP transactions that match a filter count.', 'ignoresUnregistered'),
  switchOf('apmHttp4xxIsFailure', '1.6', 'Whether an HTTP 4xx status fails a transaction.', 'fails4xx'),
];
