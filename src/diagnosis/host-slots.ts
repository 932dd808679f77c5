import { finishHash } from '../store/hash';
import type { Address } from '../util/address';

/** A host's place in a cache of `slots`, a power of two. It is the same on every run, so that a file's result is. */
export function slotOfHost({ w0, w1, w2, w3 }: Address, slots: number): number {
  return (
    finishHash(Math.imul(Math.imul(Math.imul(w0, 31) ^ w1, 31) ^ w2, 31) ^ Math.imul(w3, 0x9e3779b1)) &
    (slots - 1)
  );
}
