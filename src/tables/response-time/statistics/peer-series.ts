import type { Config } from '../../../config/schema';
import type { Application } from '../../../records/applications';
import type { Event } from '../../../records/events';
import { Outcome } from '../../../records/outcome';
import type { SessionFacts } from '../../../records/session';
import {
  Result,
  type TransactionFacts,
  type TransactionRecord,
  type ResponseFacts,
} from '../../../records/transaction';
import { type Pins, SeriesBudget } from '../../../store/series-budget';
import type { TableUsage } from '../../../store/table-usage';
import type { Subnet } from '../../../util/subnet';
import type { SourceContext, Table } from '../../table';
import { addressesOf, type Dimension, fillKey, keyWordsOf, PairKey } from './pair-key';
import { PEER_RESPONSES, Total } from './series-totals';
import { OTHER } from './service-quota';
import { addTransaction, mergeStats } from './transaction-stats';

const DIMENSIONS: readonly Dimension[] = ['server', 'client', 'pair'];
/** A failed connection weighs this much of a response, so that a scan does not outweigh real servers. */
const FAILURE_WEIGHT = 0.1;

export interface LabelledTotals {
  /** The application, then the addresses. */
  readonly labels: readonly string[];
  /** By TransactionStats and Total. */
  readonly totals: Float64Array;
}

interface Budgeted {
  readonly dimension: Dimension;
  readonly budget: SeriesBudget<LabelledTotals>;
}

function pinsOf(pinned: readonly Subnet[]): Pins | undefined {
  if (pinned.length === 0) return undefined;
  return (key) =>
    addressesOf(key, 0, key.length).some((address) => pinned.some((subnet) => subnet.contains(address)));
}

/** What an event adds to, in one dimension. `weight` is what it adds to the peer's claim to a series. */
function totalsOf(
  { dimension, budget }: Budgeted,
  application: Application,
  session: SessionFacts,
  weight = 0,
): Float64Array {
  fillKey(budget.key, dimension, application.id, session);
  return budget.seriesFor(weight).totals;
}

/**
 * The metrics of the few servers, clients and pairs that have series. They cannot be read from the rows of
 * Peers: a series counts from when it was granted, and must not fall when its peer's row is evicted.
 */
export class PeerSeries implements Table {
  private budgets: Budgeted[] = [];

  constructor(private readonly source: SourceContext) {
    this.configure(source.probe.config);
  }

  /** Undefined where the configuration allows no series. */
  budget(dimension: Dimension): SeriesBudget<LabelledTotals> | undefined {
    return this.budgets.find((each) => each.dimension === dimension)?.budget;
  }

  responded({ application, session, responseTime }: ResponseFacts): void {
    for (const each of this.budgets) {
      const totals = totalsOf(each, application, session, 1);
      totals[Total.FirstBucket + PEER_RESPONSES.bucketOf(responseTime)]++;
      totals[Total.ResponseTime] += responseTime;
    }
  }

  retried({ application, session }: ResponseFacts): void {
    for (const each of this.budgets) totalsOf(each, application, session)[Total.Retries]++;
  }

  ended(record: TransactionRecord): void {
    const { application, session, outcome, result, slowness } = record;
    if (result === Result.Unknown) return;
    const weight = (outcome === Outcome.Timeout ? 1 : 0) + (result === Result.Failure ? FAILURE_WEIGHT : 0);
    for (const each of this.budgets) {
      const totals = totalsOf(each, application, session, weight);
      addTransaction(totals, 0, record);
      if (slowness) totals[Total.FirstCause + slowness.cause]++;
    }
  }

  /** RTM calls it, for a transaction that has ended. */
  overThreshold({ application, session }: TransactionFacts): void {
    for (const each of this.budgets) totalsOf(each, application, session)[Total.OverThreshold]++;
  }

  connected({ session, clientRoundTrip, serverRoundTrip }: Event<'connected'>): void {
    for (const each of this.budgets) {
      const totals = totalsOf(each, session.application, session);
      totals[Total.Connections]++;
      if (clientRoundTrip < 0 || serverRoundTrip < 0) continue;
      totals[Total.Handshakes]++;
      totals[Total.ClientRoundTrip] += clientRoundTrip;
      totals[Total.ServerRoundTrip] += serverRoundTrip;
    }
  }

  tcpEvent({ session, event, amount }: Event<'tcpEvent'>): void {
    for (const each of this.budgets)
      totalsOf(each, session.application, session)[Total.FirstTcpEvent + event] += amount;
  }

  flush(): void {
    for (const { budget } of this.budgets) budget.expire();
  }

  configure({ delay_series: limits }: Config): void {
    this.budgets = DIMENSIONS.flatMap((dimension) => {
      const { max, pinned } = limits[`${dimension}s`];
      if (max === 0) return [];
      const budget = this.budget(dimension) ?? this.newBudget(dimension);
      budget.configure(max, pinsOf(pinned));
      return { dimension, budget };
    });
  }

  usage(): TableUsage[] {
    return this.budgets.map(({ budget }) => budget);
  }

  private newBudget(dimension: Dimension): SeriesBudget<LabelledTotals> {
    const { applications } = this.source.probe;
    const labelsOf = (key: Int32Array | undefined): string[] =>
      key
        ? [applications.all[key[PairKey.Application]].name, ...addressesOf(key, 0, key.length).map(String)]
        : Array<string>(dimension === 'pair' ? 3 : 2).fill(OTHER);
    return new SeriesBudget<LabelledTotals>(
      {
        name: `delay_${dimension}_series`,
        keyWords: keyWordsOf(dimension),
        create: (key) => ({ labels: labelsOf(key), totals: new Float64Array(Total.Length) }),
        merge: (other, leaving) => mergeStats(other.totals, 0, leaving.totals, 0, Total.Length),
      },
      this.source,
      0,
    );
  }
}
