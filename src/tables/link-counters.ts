import type { Direction } from '../capture/frame';
import { LinkCounter, noLinkCounts } from '../records/link-counts';

/** Doubles count exactly up to 2^53, far more than one record can add to this. */
const CARRY_ABOVE = 2 ** 50;

/** A link's totals in each direction, exact at any size. */
export class LinkCounters {
  private readonly recent = noLinkCounts();
  private readonly carried = new BigUint64Array(this.recent.length);

  add(counts: Float64Array): void {
    const { recent } = this;
    for (let at = 0; at < recent.length; at++) {
      if ((recent[at] += counts[at]) < CARRY_ABOVE) continue;
      this.carried[at] += BigInt(recent[at]);
      recent[at] = 0;
    }
  }

  /** Of both directions, unless one is given. */
  total(counter: LinkCounter, direction?: Direction): bigint {
    if (direction === undefined) return this.at(counter) + this.at(LinkCounter.Count + counter);
    return this.at(direction * LinkCounter.Count + counter);
  }

  private at(position: number): bigint {
    return this.carried[position] + BigInt(this.recent[position]);
  }
}
