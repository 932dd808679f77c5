import { CAUSE_NAMES } from '../records/account';
import { PairStats } from '../tables/response-time/statistics/peer-table';
import { siteOf } from '../tables/response-time/statistics/site';
import { mergeStats, TransactionStats } from '../tables/response-time/statistics/transaction-stats';
import type { Address } from '../util/address';
import { toSeconds } from '../util/time';
import { delaysOf } from './delays';
import { isIn, type Listing, pageOfArray, type Query, type SourceView } from './listing';
import type { DependencyRow } from './model';
import { hostName, subnetName } from './names';
import { FEWEST } from './topics';

/** A server, or the site of hosts that serve nothing. */
interface End {
  readonly label: string;
  readonly address: Address;
  readonly isSite: boolean;
}

interface Edge {
  readonly application: string;
  readonly client: End;
  readonly server: End;
  /** By TransactionStats and PairStats. */
  readonly stats: Float64Array;
}

/** Every host answers pings, so that makes none a server. */
const PING = 'icmp';

function endOf(address: Address, isSite: boolean): End {
  return { label: (isSite ? siteOf(address) : address).toString(), address, isSite };
}

/** A host that has never answered, such as one that a scan tried, stays in its site as a client. */
function serversOf({ source, activity }: SourceView): Set<string> {
  const { servers } = activity.peers;
  const found = new Set<string>();
  servers.rows.forEach((slot) => {
    const isPing = source.probe.applications.all[servers.applicationId(slot)].name === PING;
    if (!isPing && servers.stats(slot, 'total')[TransactionStats.Responses] > 0)
      found.add(servers.address(slot).toString());
  });
  return found;
}

function edgesOf(view: SourceView, query: Query): Edge[] {
  const { pairs } = view.activity.peers;
  const servers = serversOf(view);
  const edges = new Map<string, Edge>();
  pairs.rows.forEach((slot) => {
    const stats = pairs.stats(slot, query.window);
    const application = view.source.probe.applications.all[pairs.applicationId(slot)].name;
    if (stats[TransactionStats.Transactions] === 0 || application !== (query.application ?? application))
      return;
    const [asked, asking] = [pairs.address(slot, 0), pairs.address(slot, 1)];
    if (!isIn(query.server, () => asked) || !isIn(query.client, () => asking)) return;
    const client = endOf(asking, !servers.has(asking.toString()));
    const server = endOf(asked, application === PING && !servers.has(asked.toString()));
    const key = `${application} ${client.label} ${server.label}`;
    if (!edges.has(key))
      edges.set(key, { application, client, server, stats: new Float64Array(PairStats.Length) });
    mergeStats(edges.get(key)!.stats, 0, stats, 0, PairStats.Length);
  });
  return [...edges.values()];
}

/** The commonest cause, and its count. It is no cause while it touches so few requests that it may be chance. */
function troubleOf({ stats }: Edge): { cause: DependencyRow['cause']; count: number } {
  const counts = [...stats.subarray(PairStats.FirstCause), stats[TransactionStats.Failed]];
  const count = Math.max(...counts);
  const share = count / stats[TransactionStats.Transactions];
  return share > 1 / 2 || (count >= FEWEST && share >= 1 / 20)
    ? { cause: CAUSE_NAMES[counts.indexOf(count)] ?? 'failures', count }
    : { cause: null, count: 0 };
}

/** Who calls whom. The troubled come first, and then the busiest. */
export const dependencies: Listing<DependencyRow> = {
  filters: ['window', 'application', 'server', 'client'],
  sorts: ['worst', 'transactions'],
  read(view, query) {
    const seconds = Math.max(1, toSeconds(view.activity.lengthOf(query.window)));
    const nameOf = ({ address, isSite }: End): string | null =>
      (isSite ? subnetName : hostName)(view, address);
    const edges = edgesOf(view, query)
      .map((edge) => ({ ...edge, ...troubleOf(edge) }))
      .sort(
        (a, b) =>
          (query.sort === 'worst' ? b.count - a.count : 0) ||
          b.stats[TransactionStats.Transactions] - a.stats[TransactionStats.Transactions],
      );
    return pageOfArray(edges, query, ({ application, client, server, stats, cause }) => ({
      client: client.label,
      client_name: nameOf(client),
      server: server.label,
      server_name: nameOf(server),
      ...delaysOf(application, stats),
      transactions_per_second: Number((stats[TransactionStats.Transactions] / seconds).toPrecision(4)),
      cause,
    }));
  },
};
