import type { PeerBudget } from '../../../config/sections/response-time/series';
import { type Pins, SeriesBudget } from '../../../store/series-budget';
import type { SourceContext } from '../../table';
import { PairKey, Tag } from './pair-accumulator';
import { addressesOf, fillKey, keyWordsOf } from './peer-key';
import { OTHER } from './service-quota';
import { addTotals, type Dimension, Total, type TotalsSink } from './totals';

/** A failed connection weighs this much of a response, so that a scan does not outweigh real servers. */
const FAILURE_WEIGHT = 0.1;

export interface LabelledTotals {
  /** The application, then the addresses. */
  readonly labels: readonly string[];
  readonly totals: Float64Array;
}

/** The totals of the peers that have series. */
export class PeerSeries implements TotalsSink {
  readonly budget: SeriesBudget<LabelledTotals>;

  constructor(
    source: SourceContext,
    private readonly dimension: Dimension,
    config: PeerBudget,
  ) {
    const labelsOf = (key: Int32Array | undefined): string[] =>
      key
        ? [
            source.probe.applications.all[key[PairKey.KeyHead]].name,
            ...addressesOf(dimension, key, 0).map(String),
          ]
        : Array<string>(dimension === 'pair' ? 3 : 2).fill(OTHER);
    this.budget = new SeriesBudget<LabelledTotals>(
      {
        name: `delay_${dimension}_series`,
        keyWords: keyWordsOf(dimension),
        create: (key) => ({ labels: labelsOf(key), totals: new Float64Array(Total.Length) }),
        merge: (other, leaving) => addTotals(other.totals, 0, leaving.totals, 0, Total.Length),
      },
      source,
      config.max,
      this.pinsOf(config),
    );
  }

  configure(config: PeerBudget): void {
    this.budget.configure(config.max, this.pinsOf(config));
  }

  add(keys: Int32Array, keyAt: number, totals: Float64Array, totalsAt: number): void {
    const { budget } = this;
    fillKey(budget.key, this.dimension, keys[keyAt + PairKey.KeyHead] & Tag.Application, keys, keyAt);
    const requests = totals[totalsAt + Total.Responses] + totals[totalsAt + Total.Timeouts];
    const series = budget.seriesFor(requests + FAILURE_WEIGHT * totals[totalsAt + Total.Failed]);
    addTotals(series.totals, 0, totals, totalsAt, Total.Length);
  }

  private pinsOf({ pinned }: PeerBudget): Pins | undefined {
    if (pinned.length === 0) return undefined;
    return (key) =>
      addressesOf(this.dimension, key, 0).some((address) =>
        pinned.some((subnet) => subnet.contains(address)),
      );
  }
}
