import { copyWords } from '../../../store/copy-words';
import { HashRows, Slot } from '../../../store/hash-rows';
import type { Micros } from '../../../util/time';
import { mergeBucketStats, BucketStats } from '../statistics/bucket-stats';
import { PairKey } from '../statistics/pair-key';

/** The doubles of a row, after the BucketStats of its response times. */
export const enum ArtField {
  ClientOctets = BucketStats.Length,
  ServerOctets = BucketStats.Length + 1,
  Retries = BucketStats.Length + 2,
  Timeouts = BucketStats.Length + 3,
  /** Only in a summary. */
  Clients = BucketStats.Length + 4,
  Length = BucketStats.Length + 5,
}

/** Servers that a report summarises although it has no room for any of their pairs. */
const EXTRA_SERVERS = 4096;

/** Where a row's doubles start in `rows.floats`. */
export function fieldsAt(rows: HashRows, slot: number): number {
  return ((slot + 1) * rows.stride) / 2 - ArtField.Length;
}

/** Where to count. The object is reused, and holds until the next look-up. */
export interface ArtRow {
  readonly floats: Float64Array;
  at: number;
  readonly isPair: boolean;
}

/** One interval's rows. Keys are laid out as a PairKey, whose application is the protocolDirLocalIndex. */
export class ArtReport {
  readonly pairs: HashRows;
  /** Complete only after `summarise`. It shares its `key` with `pairs`. */
  readonly servers: HashRows;
  private extraServers = 0;
  private readonly pairRow: ArtRow;
  private readonly serverRow: ArtRow;

  constructor(
    readonly size: number,
    public startedAt: Micros,
  ) {
    this.pairs = new HashRows(size, PairKey.Words, PairKey.Stride + 2 * ArtField.Length);
    const stride = PairKey.ServerStride + 2 * ArtField.Length;
    this.servers = new HashRows(size + EXTRA_SERVERS, PairKey.ServerWords, stride, this.pairs.key);
    this.pairRow = { floats: this.pairs.floats, at: 0, isPair: true };
    this.serverRow = { floats: this.servers.floats, at: 0, isPair: false };
  }

  /** The row of `pairs.key`, or without room for it that of its server, or else none. */
  rowOfKey(): ArtRow | undefined {
    const { pairs, servers } = this;
    let slot = pairs.find();
    if (slot === Slot.None && pairs.size < this.size) slot = pairs.insert();
    const isPair = slot !== Slot.None;
    if (!isPair) slot = servers.find();
    if (slot === Slot.None && this.extraServers++ < EXTRA_SERVERS) slot = servers.insert();
    if (slot === Slot.None) return undefined;
    const row = isPair ? this.pairRow : this.serverRow;
    row.at = fieldsAt(isPair ? pairs : servers, slot);
    return row;
  }

  summarise(): void {
    const { pairs, servers } = this;
    for (let slot = 0; slot < pairs.slotLimit; slot++) {
      if (!pairs.isLive(slot)) continue;
      copyWords(servers.key, 0, pairs.ints, slot * pairs.stride, PairKey.ServerWords);
      const found = servers.find();
      const to = fieldsAt(servers, found === Slot.None ? servers.insert() : found);
      const from = fieldsAt(pairs, slot);
      mergeBucketStats(servers.floats, to, pairs.floats, from, ArtField.Clients);
      if (pairs.floats[from + BucketStats.Count] > 0) servers.floats[to + ArtField.Clients]++;
    }
  }

  /** Empties it for another interval, which is much cheaper than making a new one. */
  reuse(startedAt: Micros): this {
    this.pairs.clear();
    this.servers.clear();
    this.extraServers = 0;
    this.startedAt = startedAt;
    return this;
  }

  removeProtocol(localIndex: number): void {
    for (const rows of [this.pairs, this.servers])
      rows.forEach(
        (slot) => rows.ints[slot * rows.stride + PairKey.Application] === localIndex && rows.remove(slot),
      );
  }
}
