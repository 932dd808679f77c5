import type { MibContext } from '../../src/mib/context';
import { Mib } from '../../src/mib/mib';
import type { Definition } from '../../src/mib/model/module';
import { compareOids, type Oid, startsWith } from '../../src/mib/model/oid';
import { SetError, type Varbind, WireType } from '../../src/mib/model/value';
import type { RowStore, SavedRowsById } from '../../src/mib/writes/saved-rows';

/**
 * Values as a manager sees them: enumerations and bits by label, text, OIDs ("ifIndex.1") and IP addresses
 * as strings, Counter64 as a bigint, other strings as a Buffer, and the rest as the number on the wire.
 */
export type Shown = number | bigint | string | Buffer | string[];

/** Stands in for the state file. Give the same one to a second manager's `mib.restore` to play a restart. */
export class MemoryStore implements RowStore {
  rows: SavedRowsById = new Map();

  async saveRows(rows: SavedRowsById) {
    this.rows = rows;
  }
}

/** Gets, walks and sets by object name, with no network. */
export class MibManager {
  constructor(readonly mib: Mib) {}

  /** Undefined when there is no such instance. */
  get(name: string) {
    return this.show(this.mib.read(() => this.mib.get(this.resolve(name))));
  }

  /** A column's instances in order, as [index, value]. The name may end in the start of an index. */
  entries(name: string) {
    const prefix = this.resolve(name);
    const { object } = this.mib.locate(prefix)!;
    const entries: [string, Shown][] = [];
    for (let at = prefix; ;) {
      const found = this.mib.read(() => object.next(at.slice(object.oid.length)));
      if (!found || !startsWith(found.oid, prefix)) return entries;
      const index = found.oid.slice(object.oid.length);
      if (compareOids(found.oid, at) <= 0) throw new Error(`${name} is out of order at ${index.join('.')}`);
      object.checkIndex(index);
      if (this.mib.read(() => object.get(index)) === undefined)
        throw new Error(`a Get misses ${this.mib.nameOf(found.oid)}`);
      entries.push([index.join('.'), this.show(found)!]);
      at = found.oid;
    }
  }

  /** The same by index. Each instance is checked for its order, the form of its index, and a Get. */
  walk(name: string) {
    return Object.fromEntries(this.entries(name));
  }

  /** The readable objects that have no instance. */
  objectsWithoutInstance() {
    return this.mib.objects
      .filter((object) => object.isReadable && this.entries(object.name).length === 0)
      .map(({ name }) => name);
  }

  /** One request. Gives "noError" or the error status. */
  async set(values: Record<string, Shown>) {
    try {
      await this.mustSet(values);
      return 'noError';
    } catch (error) {
      if (error instanceof SetError) return error.status;
      throw error;
    }
  }

  /** Rejects with the reason, for the sets that only prepare a test. */
  mustSet(values: Record<string, Shown>) {
    return this.mib.set(Object.entries(values).map(([name, value]) => this.varbind(name, value)));
  }

  private resolve(name: string) {
    const oid = this.mib.resolve(name);
    if (!oid) throw new Error(`${name} is not registered`);
    return oid;
  }

  private varbind(name: string, shown: Shown): Varbind {
    const oid = this.resolve(name);
    const { type, labels } = this.mib.locate(oid)!.object.column.syntax.facts;
    if (Buffer.isBuffer(shown)) return { oid, type: WireType.OctetString, value: shown };
    if (typeof shown !== 'string') {
      const isNumeric = ![WireType.OctetString, WireType.Oid, WireType.IpAddress].includes(type);
      return { oid, type: isNumeric ? type : WireType.Integer, value: shown as number };
    }
    if (labels?.[shown] !== undefined) return { oid, type, value: labels[shown] };
    if (type === WireType.IpAddress) return { oid, type, value: Buffer.from(shown.split('.').map(Number)) };
    if (type !== WireType.Oid) return { oid, type: WireType.OctetString, value: Buffer.from(shown) };
    return { oid, type, value: this.resolve(shown.replace(/^ifIndex\./, '1.3.6.1.2.1.2.2.1.1.')) };
  }

  private show({ oid, type, value }: Varbind): Shown | undefined {
    if (value === undefined) return undefined;
    const { facts, codec } = this.mib.locate(oid)!.object.column.syntax;
    if (type === WireType.Oid)
      return this.mib.nameOf(value as Oid).replace('1.3.6.1.2.1.2.2.1.1.', 'ifIndex.');
    if (type === WireType.IpAddress) return (value as Buffer).join('.');
    if (facts.base === 'BITS') return codec.decode(value) as string[];
    if (facts.labels) return Object.keys(facts.labels).find((label) => facts.labels![label] === value);
    return Buffer.isBuffer(value) && facts.isText ? value.toString() : (value as Shown);
  }
}

export function manage(context: MibContext, definitions: readonly Definition[]) {
  return new MibManager(new Mib(context, definitions));
}
