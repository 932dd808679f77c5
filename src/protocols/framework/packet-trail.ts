import { type Arrival, Chunk } from '../../flows/listener';
import { distance } from '../../flows/tcp/sequence';
import { type Fingerprint, NO_FRAME, type RangeChain } from '../../records/packet-locator';
import type { Micros } from '../../util/time';

/** In each direction. The last one then grows over whatever lies between. */
const MOST_RANGES = 32;
const WORD = 4;

interface GrowingChain extends RangeChain {
  to: number;
}

function extended(
  chain: GrowingChain | undefined,
  { sequence, sequenceEnd }: Arrival,
): GrowingChain | undefined {
  if (sequence === sequenceEnd) return chain;
  if (!chain || (distance(chain.to, sequence) > 0 && chain.length < MOST_RANGES))
    return { from: sequence, to: sequenceEnd, length: chain ? chain.length + 1 : 1, earlier: chain };
  if (distance(chain.to, sequenceEnd) > 0) chain.to = sequenceEnd;
  return chain;
}

function fingerprintOf(datagram: Arrival, wanted: number): Fingerprint | undefined {
  if (!(datagram instanceof Chunk) || datagram.end - datagram.start < WORD) return undefined;
  const { view, start, end } = datagram;
  const offset = Math.min(wanted, end - start - WORD);
  return { head: view.getInt32(start), offset, word: view.getInt32(start + offset) };
}

/** Notes which packets a transaction is made of, for its PacketLocator. */
export class PacketTrail {
  frame: number = NO_FRAME;
  /** The engine time of the SYN, if the transaction is the first of its connection. */
  openedAt: Micros | undefined = undefined;
  /** Set when the transaction ends. */
  start: Micros = 0;
  end: Micros = 0;
  requestRanges: GrowingChain | undefined = undefined;
  responseRanges: GrowingChain | undefined = undefined;
  requestFingerprint: Fingerprint | undefined = undefined;
  responseFingerprint: Fingerprint | undefined = undefined;

  get hasSetUp(): boolean {
    return this.openedAt !== undefined;
  }

  clear(): this {
    this.frame = NO_FRAME;
    this.openedAt = this.requestRanges = this.responseRanges = undefined;
    this.requestFingerprint = this.responseFingerprint = undefined;
    return this;
  }

  addRequest(arrival: Arrival): void {
    if (this.frame === NO_FRAME) this.frame = arrival.frame;
    this.requestRanges = extended(this.requestRanges, arrival);
  }

  addResponse(arrival: Arrival): void {
    if (this.frame === NO_FRAME) this.frame = arrival.frame;
    if (!this.requestFingerprint) this.responseRanges = extended(this.responseRanges, arrival);
    else this.responseFingerprint ??= fingerprintOf(arrival, this.requestFingerprint.offset);
  }

  /** For a request of one datagram. Most protocols have their ID in the first eight bytes. */
  takeFingerprint(request: Arrival, offset: number = WORD): void {
    this.requestFingerprint = fingerprintOf(request, offset);
  }
}
