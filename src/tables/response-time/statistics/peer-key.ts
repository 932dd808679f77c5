import { copyWords } from '../../../store/copy-words';
import { Address, AddressLayout } from '../../../util/address';
import { PairKey } from './pair-accumulator';
import type { Dimension } from './totals';

// A peer's key is a tag and then its address, or for a pair both addresses.

export function keyWordsOf(dimension: Dimension): number {
  return dimension === 'pair' ? PairKey.Words : PairKey.ServerWords;
}

export function fillKey(
  key: Int32Array,
  dimension: Dimension,
  tag: number,
  staged: Int32Array,
  stagedAt: number,
): void {
  key[PairKey.KeyHead] = tag;
  const first = stagedAt + (dimension === 'client' ? PairKey.Client : PairKey.Server);
  copyWords(key, PairKey.Server, staged, first, key.length - 1);
}

/** One address, or the server's and the client's. */
export function addressesOf(dimension: Dimension, words: Int32Array, keyAt: number): Address[] {
  const first = Address.at(words, keyAt + PairKey.Server);
  return dimension === 'pair'
    ? [first, Address.at(words, keyAt + PairKey.Server + AddressLayout.Words)]
    : [first];
}
