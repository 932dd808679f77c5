import { Address } from '../../common/address';
import { HashRows, Slot } from '../../common/hash-rows';
import type { Aggregation } from '../../config/sections/delay/apm';
import { copyWords, PairKey } from '../delay/pair-stage';
import { mergeSpread, Spread } from '../delay/spread';
import type { Measurement } from './measurement';

/** The doubles of an entry, after the Spread of its successful transactions. */
export const enum ApmField {
  Failures = Spread.Length,
  Length,
}

/** The words of an entry. Its key is a PairKey whose tag is the AppLocalIndex, and then the type. */
const enum Word {
  Type = PairKey.Words,
  KeyWords,
  ClientId = KeyWords,
  Fields = ClientId + 2,
  Stride = Fields + 2 * ApmField.Length,
}

const ADDRESS_WORDS = PairKey.Client - PairKey.Server;

/** The entries of one interval. */
export class ApmReport {
  readonly rows: HashRows;
  readonly hasServers: boolean;
  readonly hasClients: boolean;

  constructor(
    public number: number,
    readonly aggregation: Aggregation,
    size: number,
  ) {
    this.rows = new HashRows(size, Word.KeyWords, Word.Stride);
    this.hasServers = aggregation === 'flows' || aggregation === 'servers';
    this.hasClients = aggregation === 'flows' || aggregation === 'clients';
  }

  /** Adds staged counts to their entry. Returns false if there is no room for it. */
  add(measurement: Measurement, keys: Int32Array, keyAt: number, from: Float64Array, at: number): boolean {
    const { rows } = this;
    const { key } = rows;
    key[PairKey.Tag] = measurement.owner.localIndex;
    key[Word.Type] = measurement.type;
    if (this.hasServers) copyWords(key, PairKey.Server, keys, keyAt + PairKey.Server, ADDRESS_WORDS);
    if (this.hasClients) copyWords(key, PairKey.Client, keys, keyAt + PairKey.Client, ADDRESS_WORDS);
    let slot = rows.find();
    if (slot === Slot.None) {
      if (rows.size === rows.capacity) return false;
      slot = rows.insert();
    }
    mergeSpread(rows.floats, this.fieldsAt(slot), from, at, ApmField.Length);
    return true;
  }

  /** Where an entry's doubles start in `rows.floats`. */
  fieldsAt(slot: number): number {
    return (slot * Word.Stride + Word.Fields) / 2;
  }

  /** As Measurement's `key`. */
  measurementKeyAt(slot: number): [localIndex: number, type: number] {
    const { ints } = this.rows;
    return [ints[slot * Word.Stride + PairKey.Tag], ints[slot * Word.Stride + Word.Type] + 1];
  }

  serverAt(slot: number): Address | undefined {
    return this.hasServers ? Address.at(this.rows.ints, slot * Word.Stride + PairKey.Server) : undefined;
  }

  /** 0 where the aggregation has no clients. */
  clientIdAt(slot: number): number {
    return this.rows.ints[slot * Word.Stride + Word.ClientId] >>> 0;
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
      const at = slot * Word.Stride;
      if (rows.ints[at + PairKey.Tag] === owner.localIndex && rows.ints[at + Word.Type] === type)
        rows.remove(slot);
    });
  }

  /** A copy with room for `size` entries. Those that came first stay. */
  resized(size: number): ApmReport {
    const copy = new ApmReport(this.number, this.aggregation, size);
    const { ints } = this.rows;
    this.rows.forEach((slot) => {
      if (copy.rows.size === size) return;
      copyWords(copy.rows.key, 0, ints, slot * Word.Stride, Word.KeyWords);
      copy.rows.find();
      copyWords(copy.rows.ints, copy.rows.insert() * Word.Stride, ints, slot * Word.Stride, Word.Stride);
    });
    return copy;
  }
}
