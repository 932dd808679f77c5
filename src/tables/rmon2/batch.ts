import { Cast } from '../../decode/tags';
import type { SenderDelta, FlowDelta } from '../../records/flow-delta';
import { copyWords } from '../../store/copy-words';
import { HashRows, Slot } from '../../store/hash-rows';
import type { Address } from '../../util/address';
import type { Micros } from '../../util/time';

/** The words of one end of a key: an address, or a network address and its prefix length. */
export const enum EndWords {
  Host = 4,
  Subnet = 5,
}

/** The doubles of one direction. A row has two: Out is what its first or only end sent, and In what that received. */
export const enum DirectionField {
  Frames,
  Octets,
  NonUnicastFrames,
  FirstAt,
  LastAt,
  /** The sender's latest MAC address plus 1, or 0. */
  Mac,
  MacSince,
  Length,
  Out = 0,
  In = Length,
}

const CAPACITY = 8192;

/** An order of pairs' ends that is quick to work out. Only its consistency matters. */
function compareEnds(key: Int32Array, endWords: number): number {
  for (let word = endWords - 1; word >= 0; word--) {
    if (key[word] !== key[endWords + word]) return key[word] < key[endWords + word] ? -1 : 1;
  }
  return 0;
}

/**
 * Puts the two ends at the start of `key` in order, so that both directions share a row. Above 0 means that
 * they were swapped; 0 that they are the same, in which case everything goes Out.
 */
export function orderEnds(key: Int32Array, endWords: number): number {
  const order = compareEnds(key, endWords);
  for (let word = 0; order > 0 && word < endWords; word++) {
    const first = key[word];
    key[word] = key[endWords + word];
    key[endWords + word] = first;
  }
  return order;
}

/**
 * Sums recent traffic by one or two ends and a protocol, in memory small enough to stay in the cache.
 * The big tables are updated from it when it is full or flushed, once for all the flows that share
 * a key. A key is its ends, then the protocol's id.
 */
export class Batch {
  readonly key: Int32Array;
  readonly ints: Int32Array;
  readonly floats: Float64Array;
  private readonly rows: HashRows;
  private readonly protocolWord: number;
  private readonly keyFloats: number;
  private readonly floatStride: number;

  constructor(
    readonly endWords: EndWords,
    ends: 1 | 2,
    private readonly consume: (batch: Batch) => void,
  ) {
    this.protocolWord = endWords * ends;
    this.keyFloats = (this.protocolWord + 2) >> 1;
    this.floatStride = this.keyFloats + 2 * DirectionField.Length;
    this.rows = new HashRows(CAPACITY, this.protocolWord + 1, this.floatStride * 2);
    this.key = this.rows.key;
    this.ints = this.rows.ints;
    this.floats = this.rows.floats;
  }

  /** The slots in use are those below this. */
  get size(): number {
    return this.rows.size;
  }

  keyAt(slot: number): number {
    return slot * this.floatStride * 2;
  }

  directionsAt(slot: number): number {
    return slot * this.floatStride + this.keyFloats;
  }

  protocolId(slot: number): number {
    return this.ints[this.keyAt(slot) + this.protocolWord];
  }

  flush(): void {
    if (this.size > 0) this.consume(this);
    this.rows.clear();
  }

  /** For a batch of host pairs. */
  addTraffic({ client, server, since, time }: FlowDelta, protocolId: number): void {
    const order = this.setHosts(client.address, server.address);
    const at = this.row(protocolId);
    if (client.frames > 0)
      this.addSender(at + (order > 0 ? DirectionField.In : DirectionField.Out), client, since, time);
    if (server.frames > 0)
      this.addSender(at + (order < 0 ? DirectionField.In : DirectionField.Out), server, since, time);
  }

  /** Adds a row of a batch of pairs to the pair whose ends are in `key`. */
  addPair(pairs: Batch, slot: number): void {
    const order = orderEnds(this.key, this.endWords);
    const at = this.row(pairs.protocolId(slot));
    const from = pairs.directionsAt(slot);
    this.addDirection(
      at + (order > 0 ? DirectionField.In : DirectionField.Out),
      pairs.floats,
      from + DirectionField.Out,
    );
    this.addDirection(
      at + (order < 0 ? DirectionField.In : DirectionField.Out),
      pairs.floats,
      from + DirectionField.In,
    );
  }

  /** Adds each pair of a batch to both of its ends. */
  addEndsOf(pairs: Batch): void {
    for (let slot = 0; slot < pairs.size; slot++) {
      const from = pairs.directionsAt(slot);
      for (let end = 0; end < 2; end++) {
        this.setEnd(pairs, slot, end);
        const at = this.row(pairs.protocolId(slot));
        this.addDirection(at + DirectionField.Out, pairs.floats, from + end * DirectionField.Length);
        this.addDirection(at + DirectionField.In, pairs.floats, from + (1 - end) * DirectionField.Length);
      }
    }
  }

  private setEnd(pairs: Batch, slot: number, end: number): void {
    const { key, endWords } = this;
    copyWords(key, 0, pairs.ints, pairs.keyAt(slot) + end * endWords, endWords);
    key[this.protocolWord] = pairs.protocolId(slot);
  }

  private setHosts(client: Address, server: Address): number {
    const order =
      client.w3 - server.w3 || client.w2 - server.w2 || client.w1 - server.w1 || client.w0 - server.w0;
    client.store(this.key, order > 0 ? EndWords.Host : 0);
    server.store(this.key, order > 0 ? 0 : EndWords.Host);
    return order > 0 ? 1 : order < 0 ? -1 : 0;
  }

  /** Where the directions of the ends in `key` are. */
  private row(protocolId: number): number {
    const { rows } = this;
    this.key[this.protocolWord] = protocolId;
    const slot = rows.find();
    if (slot !== Slot.None) return this.directionsAt(slot);
    if (rows.size === CAPACITY) this.flush();
    return this.directionsAt(rows.insert());
  }

  private addSender(at: number, sender: SenderDelta, since: Micros, time: Micros): void {
    const { floats } = this;
    if (floats[at + DirectionField.Frames] === 0 || since < floats[at + DirectionField.FirstAt])
      floats[at + DirectionField.FirstAt] = since;
    floats[at + DirectionField.Frames] += sender.frames;
    floats[at + DirectionField.Octets] += sender.octets;
    if (sender.cast !== Cast.Unicast) floats[at + DirectionField.NonUnicastFrames] += sender.frames;
    if (time < floats[at + DirectionField.LastAt]) return;
    floats[at + DirectionField.LastAt] = time;
    if (!sender.hasMacs || sender.tunnelled) return;
    const mac = sender.sourceMacHigh * 2 ** 32 + (sender.sourceMacLow >>> 0) + 1;
    if (floats[at + DirectionField.Mac] === mac) return;
    floats[at + DirectionField.Mac] = mac;
    floats[at + DirectionField.MacSince] = since;
  }

  private addDirection(at: number, from: Float64Array, fromAt: number): void {
    const { floats } = this;
    if (from[fromAt + DirectionField.Frames] === 0) return;
    const firstAt = from[fromAt + DirectionField.FirstAt];
    if (floats[at + DirectionField.Frames] === 0 || firstAt < floats[at + DirectionField.FirstAt])
      floats[at + DirectionField.FirstAt] = firstAt;
    floats[at + DirectionField.Frames] += from[fromAt + DirectionField.Frames];
    floats[at + DirectionField.Octets] += from[fromAt + DirectionField.Octets];
    floats[at + DirectionField.NonUnicastFrames] += from[fromAt + DirectionField.NonUnicastFrames];
    const isLatest = from[fromAt + DirectionField.LastAt] >= floats[at + DirectionField.LastAt];
    if (isLatest) floats[at + DirectionField.LastAt] = from[fromAt + DirectionField.LastAt];
    const mac = from[fromAt + DirectionField.Mac];
    if (
      mac === 0 ||
      mac === floats[at + DirectionField.Mac] ||
      !(isLatest || floats[at + DirectionField.Mac] === 0)
    )
      return;
    floats[at + DirectionField.Mac] = mac;
    floats[at + DirectionField.MacSince] = from[fromAt + DirectionField.MacSince];
  }
}
