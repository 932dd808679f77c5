import type { Application } from '../../../records/applications';
import type { HashRows } from '../../../store/hash-rows';
import { RowTable } from '../../../store/row-table';
import type { Address } from '../../../util/address';
import type { SourceContext } from '../../table';
import { PairKey, Tag } from './pair-accumulator';
import { addressesOf, fillKey, keyWordsOf } from './peer-key';
import { addTotals, type Dimension, Total, type TotalsSink } from './totals';

const CAPACITY: Readonly<Record<Dimension, number>> = { server: 4096, client: 16_384, pair: 16_384 };

export interface PeerRow {
  readonly application: Application;
  /** Of its RTM class; 0 outside TCP. A peer has a row for each class and transport that it has used. */
  readonly classNumber: number;
  /** One address, or the server's and the client's. */
  readonly addresses: Address[];
  /** By Total. */
  readonly totals: Float64Array;
}

/** Totals since each peer was first seen. When it is full, peers that got few responses go first. */
export class PeerTable implements TotalsSink {
  readonly rows: RowTable;
  /** Rises whenever any total changes. */
  changes = 0;

  constructor(
    private readonly source: SourceContext,
    private readonly dimension: Dimension,
  ) {
    const counters = dimension === 'server' ? Total.Length : Total.Brief;
    const layout = { name: `delay_${dimension}s`, keyWords: keyWordsOf(dimension), counters };
    this.rows = new RowTable(layout, CAPACITY[dimension]);
  }

  add(keys: Int32Array, keyAt: number, totals: Float64Array, totalsAt: number): void {
    const { rows } = this;
    fillKey(rows.key, this.dimension, keys[keyAt + PairKey.KeyHead], keys, keyAt);
    const slot = rows.touch(this.source.clock.now, totals[totalsAt + Total.Responses]);
    addTotals(rows.floats, rows.countersAt(slot), totals, totalsAt, rows.counters);
    this.changes++;
  }

  prefetch({ ints, stride }: HashRows, start: number, end: number): void {
    const { rows } = this;
    for (let at = start * stride; at < end * stride; at += stride) {
      fillKey(rows.key, this.dimension, ints[at + PairKey.KeyHead], ints, at);
      rows.expect();
    }
    rows.prefetch();
  }

  classNumberAt(slot: number): number {
    return (this.tagAt(slot) >> Tag.ClassShift) & Tag.Class;
  }

  /** A copy. */
  rowAt(slot: number): PeerRow {
    const { rows } = this;
    return {
      application: this.source.probe.applications.all[this.tagAt(slot) & Tag.Application],
      classNumber: this.classNumberAt(slot),
      addresses: addressesOf(this.dimension, rows.ints, rows.keyAt(slot)),
      totals: rows.floats.slice(rows.countersAt(slot), rows.countersAt(slot) + rows.counters),
    };
  }

  forgetClass(classNumber: number): void {
    this.rows.removeWhere((slot) => this.classNumberAt(slot) === classNumber, this.source.clock.now);
    this.changes++;
  }

  private tagAt(slot: number): number {
    return this.rows.ints[this.rows.keyAt(slot) + PairKey.KeyHead];
  }
}
