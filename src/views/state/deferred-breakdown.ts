import { type Address, AddressLayout } from '../../common/address';
import { copyWords } from '../../common/copy-words';
import { PREFETCH_RUN } from '../../common/prefetch';
import type { Micros } from '../../common/time';
import { Breakdown } from './breakdown';
import { Tally } from './tally';
import type { Windows } from './windows';

/** A breakdown too large for the processor's cache. Tallies wait, so that their rows can be fetched together. */
export class DeferredBreakdown {
  private readonly breakdown: Breakdown;
  private readonly keys: Int32Array;
  private readonly tallies = new Float64Array(PREFETCH_RUN * Tally.Length);
  private readonly times = new Float64Array(PREFETCH_RUN);
  private waiting = 0;

  constructor(windows: Windows, addresses: 1 | 2, capacity: number) {
    this.breakdown = new Breakdown(windows, addresses, capacity);
    this.keys = new Int32Array(PREFETCH_RUN * this.breakdown.rows.key.length);
  }

  add(tally: Float64Array, time: Micros, group: number, first: Address, second?: Address): void {
    const { keys, tallies, waiting } = this;
    const keyAt = waiting * this.breakdown.rows.key.length;
    keys[keyAt] = group;
    first.store(keys, keyAt + 1);
    second?.store(keys, keyAt + 1 + AddressLayout.Words);
    for (let field = 0; field < Tally.Length; field++) tallies[waiting * Tally.Length + field] = tally[field];
    this.times[waiting] = time;
    if (++this.waiting === PREFETCH_RUN) this.settled();
  }

  /** With every tally so far. Also call it before the open slice changes. */
  settled(): Breakdown {
    const { breakdown, keys, waiting } = this;
    const { rows } = breakdown;
    const { key } = rows;
    for (let i = 0; i < waiting; i++) {
      copyWords(key, 0, keys, i * key.length, key.length);
      rows.expect();
    }
    rows.prefetch();
    for (let i = 0; i < waiting; i++) {
      copyWords(key, 0, keys, i * key.length, key.length);
      breakdown.addToKey(this.tallies, i * Tally.Length, this.times[i]);
    }
    this.waiting = 0;
    return breakdown;
  }
}
