import type { SessionFacts } from '../../../records/session';
import type { Aggregation } from '../../../config/sections/response-time/apm';
import { copyWords } from '../../../store/copy-words';
import { HashRows, Slot } from '../../../store/hash-rows';
import { Address } from '../../../util/address';
import { addValue, BucketStats } from '../statistics/bucket-stats';
import { PairKey } from '../statistics/pair-key';
import type { Measurement } from './measurement';
import { Responsiveness } from './responsiveness';

/** The doubles of an entry, after the BucketStats of its successful transactions. */
export const enum ApmField {
  Failures = BucketStats.Length,
  Length = Failures + 1,
  /** A block of doubles has an entry for each responsiveness type. */
  Types = Responsiveness.Streaming + 1,
  Block = Types * Length,
}

/** A row is a PairKey whose application is the AppLocalIndex, the client's ID, and a block. */
const enum Word {
  ClientId = PairKey.Words,
  Block = ClientId + 1,
  Stride = Block + 2 * ApmField.Block,
}

/** What one transaction adds to every report. The object is reused. */
export class Observation {
  localIndex = 0;
  hasFailed = false;
  /** A bit for each responsiveness type that it counts under. */
  types = 0;
  /** By type. A failure has none. */
  readonly values = new Float64Array(ApmField.Types);
  readonly buckets = new Int32Array(ApmField.Types);
}

function transactionsAt(floats: Float64Array, at: number): number {
  return floats[at + BucketStats.Count] + floats[at + ApmField.Failures];
}

function isEmpty(floats: Float64Array, blockAt: number): boolean {
  for (let offset = 0; offset < ApmField.Block; offset += ApmField.Length)
    if (transactionsAt(floats, blockAt + offset) > 0) return false;
  return true;
}

/** The entries of one interval. Those of one key share a row, which saves a look-up for each further type. */
export class ApmReport {
  readonly hasServers: boolean;
  readonly hasClients: boolean;
  /** Entries in use. */
  size = 0;
  /** Changes whenever an entry comes or goes. */
  version = 0;
  private readonly rows: HashRows;

  constructor(
    public number: number,
    readonly aggregation: Aggregation,
    readonly capacity: number,
  ) {
    this.rows = new HashRows(capacity, PairKey.Words, Word.Stride);
    this.hasServers = aggregation === 'flows' || aggregation === 'servers';
    this.hasClients = aggregation === 'flows' || aggregation === 'clients';
  }

  get floats(): Float64Array {
    return this.rows.floats;
  }

  /** Every entry in use has a number below this. */
  get entryLimit(): number {
    return this.rows.slotLimit * ApmField.Types;
  }

  /** Counts one transaction. Returns how many of its types found no room. */
  add(session: SessionFacts, { localIndex, hasFailed, types, values, buckets }: Observation): number {
    const { key, floats } = this.rows;
    key[PairKey.Application] = localIndex;
    if (this.hasServers) session.server.store(key, PairKey.Server);
    if (this.hasClients) session.client.store(key, PairKey.Client);
    const slot = this.slotOfKey();
    let denied = 0;
    for (let type = 0; types >> type !== 0; type++) {
      if (!((types >> type) & 1)) continue;
      const at = ((slot * Word.Stride + Word.Block) >> 1) + type * ApmField.Length;
      if (slot === Slot.None || (transactionsAt(floats, at) === 0 && !this.takeEntry())) denied++;
      else if (hasFailed) floats[at + ApmField.Failures]++;
      else addValue(floats, at, values[type], buckets[type]);
    }
    return denied;
  }

  /** Where an entry's doubles start in `floats`. */
  fieldsAt(entry: number): number {
    return (this.rowAt(entry) + Word.Block) / 2 + (entry % ApmField.Types) * ApmField.Length;
  }

  isUsed(entry: number): boolean {
    return transactionsAt(this.floats, this.fieldsAt(entry)) > 0;
  }

  /** The entry's row in apmAppDirTable. */
  measurementKeyAt(entry: number): [localIndex: number, type: number] {
    return [this.rows.ints[this.rowAt(entry) + PairKey.Application], (entry % ApmField.Types) + 1];
  }

  serverAt(entry: number): Address | undefined {
    return this.hasServers ? Address.at(this.rows.ints, this.rowAt(entry) + PairKey.Server) : undefined;
  }

  /** 0 where the aggregation has no clients. */
  clientIdAt(entry: number): number {
    return this.rows.ints[this.rowAt(entry) + Word.ClientId] >>> 0;
  }

  identifyClients(idOf: (client: Address) => number): void {
    if (!this.hasClients) return;
    const { ints } = this.rows;
    const client = new Address();
    this.rows.forEach((slot) => {
      ints[slot * Word.Stride + Word.ClientId] = idOf(client.load(ints, slot * Word.Stride + PairKey.Client));
    });
  }

  remove({ owner, type }: Measurement): void {
    const { rows } = this;
    rows.forEach((slot) => {
      const first = slot * ApmField.Types;
      if (
        rows.ints[slot * Word.Stride + PairKey.Application] !== owner.localIndex ||
        !this.isUsed(first + type)
      )
        return;
      const at = this.fieldsAt(first + type);
      rows.floats.fill(0, at, at + ApmField.Length);
      this.size--;
      this.version++;
      if (isEmpty(rows.floats, this.fieldsAt(first))) rows.remove(slot);
    });
  }

  clear(): void {
    this.rows.clear();
    this.size = 0;
    this.version++;
  }

  /** A copy with room for so many entries. Those that came first stay. */
  resized(capacity: number): ApmReport {
    const copy = new ApmReport(this.number, this.aggregation, capacity);
    const { ints, floats } = this.rows;
    this.rows.forEach((slot) => {
      if (copy.size === capacity) return;
      const row = slot * Word.Stride;
      copyWords(copy.rows.key, 0, ints, row, PairKey.Words);
      const copySlot = copy.slotOfKey();
      copy.rows.ints[copySlot * Word.Stride + Word.ClientId] = ints[row + Word.ClientId];
      for (let type = 0; type < ApmField.Types; type++) {
        const from = this.fieldsAt(slot * ApmField.Types + type);
        if (transactionsAt(floats, from) > 0 && copy.takeEntry())
          copy.floats.set(
            floats.subarray(from, from + ApmField.Length),
            copy.fieldsAt(copySlot * ApmField.Types + type),
          );
      }
    });
    return copy;
  }

  /** The row of `rows.key`, added if there is room for an entry. Otherwise Slot.None. */
  private slotOfKey(): number {
    const slot = this.rows.find();
    return slot === Slot.None && this.size < this.capacity ? this.rows.insert() : slot;
  }

  private rowAt(entry: number): number {
    return Math.floor(entry / ApmField.Types) * Word.Stride;
  }

  private takeEntry(): boolean {
    if (this.size === this.capacity) return false;
    this.size++;
    this.version++;
    return true;
  }
}
