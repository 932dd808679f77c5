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

/** By Direction, then by LinkCounter. */
export function noLinkCounts(): Float64Array {
  return new Float64Array(2 * LinkCounter.Count);
}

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

export function countFrame(counts: Float64Array, { direction, frameOctets, tags }: Packet): void {
  const row = index(direction * LinkCounter.Count);
  counts[row + LinkCounter.Frames]++;
  counts[row + LinkCounter.Octets] += frameOctets;
  counts[row + LinkCounter.FirstSize + sizeBucket(frameOctets)]++;
  const cast = castOf(tags);
  if (cast === Cast.Unicast) return;
  counts[row + (cast === Cast.Broadcast ? LinkCounter.Broadcast : LinkCounter.Multicast)]++;
}
