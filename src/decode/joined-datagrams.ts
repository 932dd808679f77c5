import type { Micros } from '../util/time';
import { Mirror, type Packet } from './packet';

/** Of each of the two generations. */
const GENERATION_BYTES = 1 << 20;
const ENTRY_BYTES = 512;

/** The payload of an IP datagram that came in fragments. */
export interface JoinedDatagram {
  readonly key: Int32Array;
  readonly time: Micros;
  readonly ipProtocol: number;
  readonly bytes: Buffer;
  /** How many of the bytes the snap length has left. */
  readonly captured: number;
  /** Each copy has the whole decoded again, so their number is bounded. */
  copiesLeft: number;
}

function holds({ bytes, captured }: JoinedDatagram, fragment: Packet): boolean {
  const { fragmentOffset: start, at } = fragment;
  const end = start + fragment.wireEnd - at;
  if (fragment.moreFragments ? end >= bytes.length : end !== bytes.length) return false;
  const length = Math.min(captured - start, fragment.end - at);
  return length <= 0 || bytes.compare(fragment.bytes, at, at + length, start, start + length) === 0;
}

/** The datagrams that have just become whole, since a mirror port may still send copies of their fragments. */
export class JoinedDatagrams {
  private newer = new Map<number, JoinedDatagram>();
  private older = new Map<number, JoinedDatagram>();
  private newerCost = 0;

  add(hash: number, datagram: JoinedDatagram): void {
    if (this.newerCost >= GENERATION_BYTES) {
      this.older = this.newer;
      this.newer = new Map();
      this.newerCost = 0;
    }
    this.newer.set(hash, datagram);
    this.newerCost += datagram.bytes.length + ENTRY_BYTES;
  }

  /** The datagram that this fragment has already been a part of. */
  originalOf(fragment: Packet, hash: number, key: Int32Array): JoinedDatagram | undefined {
    const datagram = this.newer.get(hash) ?? this.older.get(hash);
    if (!datagram || Math.abs(fragment.time - datagram.time) > Mirror.Window) return undefined;
    const isCopy = datagram.key.every((word, index) => word === key[index]) && holds(datagram, fragment);
    return isCopy && datagram.copiesLeft-- > 0 ? datagram : undefined;
  }
}
