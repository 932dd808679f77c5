import type { Direction } from '../capture/frame';
import type { Packet } from '../decode/packet';
import { Cast, castOf } from '../decode/tags';
import { index } from '../util/index-range';

const enum Bound {
  First = 64,
  Second = 127,
  Third = 255,
  Fourth = 511,
  Fifth = 1023,
  Sixth = 1518,
}

/** The inclusive upper bounds of RMON's frame sizes, in octets. One more bucket takes longer frames. */
export const FRAME_SIZE_BOUNDS: readonly number[] = [
  Bound.First,
  Bound.Second,
  Bound.Third,
  Bound.Fourth,
  Bound.Fifth,
  Bound.Sixth,
];

export const enum LinkCounter {
  Frames,
  Octets,
  Multicast,
  Broadcast,
  /** Add the position in FRAME_SIZE_BOUNDS. */
  FirstSize,
  Count = FirstSize + 7,
}

/** Doubles count exactly up to 2^53, far more than a second can add to this. */
const CARRY_ABOVE = 2 ** 50;

/** Sizes come in no order that a processor could guess, so there is no branch on them. */
function sizeBucket(octets: number): number {
  return (
    +(octets > Bound.First) +
    +(octets > Bound.Second) +
    +(octets > Bound.Third) +
    +(octets > Bound.Fourth) +
    +(octets > Bound.Fifth) +
    +(octets > Bound.Sixth)
  );
}

/** A link's totals in each direction, exact at any size. */
export class LinkCounters {
  private readonly recent = new Float64Array(2 * LinkCounter.Count);
  private readonly carried = new BigUint64Array(2 * LinkCounter.Count);

  count({ direction, frameOctets, tags }: Packet): void {
    const { recent } = this;
    const row = index(direction * LinkCounter.Count);
    recent[row + LinkCounter.Frames]++;
    recent[row + LinkCounter.Octets] += frameOctets;
    recent[row + LinkCounter.FirstSize + sizeBucket(frameOctets)]++;
    const cast = castOf(tags);
    if (cast === Cast.Unicast) return;
    recent[row + (cast === Cast.Broadcast ? LinkCounter.Broadcast : LinkCounter.Multicast)]++;
  }

  /** Call it each second. */
  carry(): void {
    for (let at = LinkCounter.Octets; at < this.recent.length; at += LinkCounter.Count) {
      if (this.recent[at] < CARRY_ABOVE) continue;
      this.carried[at] += BigInt(this.recent[at]);
      this.recent[at] = 0;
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
