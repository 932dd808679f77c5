import { copyWords } from '../../../store/copy-words';
import { HashRows, Slot } from '../../../store/hash-rows';
import { Address } from '../../../util/address';
import type { Micros } from '../../../util/time';
import type { SourceContext } from '../../table';
import { PairKey } from '../statistics/pair-key';
import { type PeerTable, RtmCounter } from '../statistics/peer-table';
import { Peers } from '../statistics/peers';

/** The MIB lists this many peers, among those with more transactions than this. */
const TEN = 10;

export interface WorstPeer {
  readonly address: Address;
  readonly transactions: number;
  readonly overThreshold: number;
  readonly meanDelay: Micros;
}

/** The doubles of a merged row. They follow its key, which is the class's number and the address. */
const enum Merged {
  Transactions = PairKey.ServerStride / 2,
  OverThreshold = Transactions + 1,
  Delay = Transactions + 2,
  Length = Transactions + 3,
}

type Order = (a: WorstPeer, b: WorstPeer) => number;

/** The MIB ranks servers by their share of transactions over threshold, and clients by their number. */
const WORST_FIRST: Readonly<Record<'server' | 'client', Order>> = {
  server: (a, b) =>
    b.overThreshold / b.transactions - a.overThreshold / a.transactions || b.meanDelay - a.meanDelay,
  client: (a, b) => b.overThreshold - a.overThreshold || b.meanDelay - a.meanDelay,
};

/** A class may hold several of a peer's applications. */
function mergeByClass({ rows }: PeerTable): HashRows {
  const merged = new HashRows(rows.size, PairKey.ServerWords, Merged.Length * 2);
  rows.forEach((slot) => {
    if (rows.counter(slot, RtmCounter.Transactions) === 0) return;
    copyWords(merged.key, 0, rows.ints, rows.keyAt(slot), PairKey.ServerWords);
    merged.key[0] = rows.counter(slot, RtmCounter.ClassNumber);
    const found = merged.find();
    const at = (found === Slot.None ? merged.insert() : found) * Merged.Length;
    merged.floats[at + Merged.Transactions] += rows.counter(slot, RtmCounter.Transactions);
    merged.floats[at + Merged.OverThreshold] += rows.counter(slot, RtmCounter.OverThreshold);
    merged.floats[at + Merged.Delay] += rows.counter(slot, RtmCounter.Delay);
  });
  return merged;
}

/** The worst ten of each class, by its number. It reads the whole table of peers. */
export function worstPeers(
  source: SourceContext,
  role: 'server' | 'client',
  isEligible: (address: Address) => boolean = () => true,
): Map<number, WorstPeer[]> {
  const merged = mergeByClass(source.table(Peers)[`${role}s`]);
  const byClass = new Map<number, WorstPeer[]>();
  merged.forEach((slot) => {
    const at = slot * Merged.Length;
    const transactions = merged.floats[at + Merged.Transactions];
    if (transactions <= TEN) return;
    const address = Address.at(merged.ints, at * 2 + PairKey.Server);
    if (!isEligible(address)) return;
    const meanDelay = merged.floats[at + Merged.Delay] / transactions;
    const peer = {
      address,
      transactions,
      overThreshold: merged.floats[at + Merged.OverThreshold],
      meanDelay,
    };
    const classNumber = merged.ints[at * 2 + 0];
    const worst = byClass.get(classNumber) ?? [];
    if (worst.length === TEN && WORST_FIRST[role](peer, worst[TEN - 1]) >= 0) return;
    byClass.set(classNumber, [...worst, peer].sort(WORST_FIRST[role]).slice(0, TEN));
  });
  return byClass;
}
