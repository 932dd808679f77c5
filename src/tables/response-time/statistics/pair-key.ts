import type { SessionFacts } from '../../../records/session';
import { Address } from '../../../util/address';

/** The words of a pair's key. A server's key is the same without the client. */
export const enum PairKey {
  /** A number for the application. */
  Application = 0,
  Server = 1,
  Client = 5,
  ServerWords = 5,
  Words = 9,
  /** The words, rounded up to whole doubles. */
  ServerStride = 6,
  Stride = 10,
}

/** Who a row is about. */
export type Dimension = 'server' | 'client' | 'pair';

export function keyWordsOf(dimension: Dimension): number {
  return dimension === 'pair' ? PairKey.Words : PairKey.ServerWords;
}

/** A client's key is laid out as a server's. */
export function fillKey(
  key: Int32Array,
  dimension: Dimension,
  application: number,
  session: SessionFacts,
): void {
  key[PairKey.Application] = application;
  (dimension === 'client' ? session.client : session.server).store(key, PairKey.Server);
  if (dimension === 'pair') session.client.store(key, PairKey.Client);
}

/** The one address of the key at `at`, or the server's and the client's. */
export function addressesOf(words: Int32Array, at: number, keyWords: number): Address[] {
  const first = Address.at(words, at + PairKey.Server);
  return keyWords === PairKey.Words ? [first, Address.at(words, at + PairKey.Client)] : [first];
}
