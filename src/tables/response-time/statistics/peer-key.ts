import { copyWords } from '../../../store/copy-words';
import { Address, AddressLayout } from '../../../util/address';
import { PairKey } from './pair-accumulator';
import type { Grain } from './totals';

// A peer's key is a tag and then its address, or for a pair both addresses.

export function keyWordsOf(grain: Grain): number {
  return grain === 'pair' ? PairKey.Words : PairKey.ServerWords;
}

export function fillKey(
  key: Int32Array,
  grain: Grain,
  tag: number,
  staged: Int32Array,
  stagedAt: number,
): void {
  key[PairKey.Tag] = tag;
  const first = stagedAt + (grain === 'client' ? PairKey.Client : PairKey.Server);
  copyWords(key, PairKey.Server, staged, first, key.length - 1);
}

/** One address, or the server's and the client's. */
export function addressesOf(grain: Grain, words: Int32Array, keyAt: number): Address[] {
  const first = Address.at(words, keyAt + PairKey.Server);
  return grain === 'pair'
    ? [first, Address.at(words, keyAt + PairKey.Server + AddressLayout.Words)]
    : [first];
}
