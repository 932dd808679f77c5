import type { MibContext } from './context';
import { MibObject } from './mib-object';
import type { Definition } from './model/module';
import { compareOids, firstWhere, type Oid, parseOid, startsWith } from './model/oid';
import { type Varbind, WireType } from './model/value';
import { inOneReading } from './rows/reading';
import { type RowStore, SavedRows } from './writes/saved-rows';
import { commit, type Instance, plan, type PlannedChange } from './writes/transaction';

/** Every registered object, in OID order: what the agent serves and alarms sample. */
export class Mib {
  readonly definitions: Definition[] = [];
  readonly objects: MibObject[] = [];
  private readonly byName = new Map<string, MibObject>();
  private saved?: SavedRows;
  private lastWrite: Promise<unknown> = Promise.resolve();

  constructor(
    readonly context: MibContext,
    definitions: readonly Definition[] = [],
  ) {
    this.register(definitions);
  }

  /** Adds declarations. Those that need more than the engine bring a context of their own. */
  register(definitions: readonly Definition[], context: MibContext = this.context): void {
    for (const table of definitions) {
      this.definitions.push(table);
      if (table.kind === 'notification') continue;
      for (const column of table.columns) {
        if (this.byName.has(column.name)) throw new Error(`${column.name} is declared twice`);
        const object = new MibObject(column, table, context, (name) => this.object(name));
        this.byName.set(object.name, object);
        this.objects.push(object);
      }
    }
    this.objects.sort((a, b) => compareOids(a.oid, b.oid));
    const clash = this.objects.find(
      (object, at) => at > 0 && startsWith(object.oid, this.objects[at - 1].oid),
    );
    if (clash) throw new Error(`${clash.name} has the OID of another object`);
  }

  object(name: string): MibObject | undefined {
    return this.byName.get(name);
  }

  /** The object that an OID lies in, whether or not the instance exists. */
  locate(oid: Oid): Instance | undefined {
    const object = this.objects[this.firstAfter(oid) - 1] as MibObject | undefined;
    return object && startsWith(oid, object.oid)
      ? { object, index: oid.slice(object.oid.length) }
      : undefined;
  }

  /** Reads "etherStatsPkts.1" or a numeric OID. */
  resolve(text: string): Oid | undefined {
    const [, name, index = ''] = /^([a-z][\w-]*)(\..*)?$/i.exec(text) ?? [];
    if (name === undefined) return parseOid(text);
    const object = this.object(name);
    return object && parseOid(object.oid.join('.') + index);
  }

  /** The reverse of `resolve`. */
  nameOf(oid: Oid): string {
    const instance = this.locate(oid);
    return (instance ? [instance.object.name, ...instance.index] : oid).join('.');
  }

  /** Runs gets that share their views of the tables. */
  read<T>(gets: () => T): T {
    return inOneReading(gets);
  }

  /** The type is NoSuchObject or NoSuchInstance when there is no value. */
  get(oid: Oid): Varbind {
    const instance = this.locate(oid);
    if (!instance?.object.isReadable) return { oid, type: WireType.NoSuchObject };
    const value = instance.object.get(instance.index);
    return value === undefined
      ? { oid, type: WireType.NoSuchInstance }
      : { oid, type: instance.object.type, value };
  }

  next(oid: Oid, hiddenType?: WireType): Varbind {
    const { objects } = this;
    const following = this.firstAfter(oid);
    const isInside = following > 0 && startsWith(oid, objects[following - 1].oid);
    for (let at = isInside ? following - 1 : following; at < objects.length; at++) {
      const object = objects[at];
      if (!object.isReadable || object.type === hiddenType) continue;
      const found = object.next(at < following ? oid.slice(object.oid.length) : []);
      if (found) return found;
    }
    return { oid, type: WireType.EndOfMibView };
  }

  /** An instance for a notification, with the value given (as its getter would give it) or the one it has. */
  varbind(name: string, index: Oid, value?: unknown): Varbind {
    const object = this.object(name);
    if (!object) throw new Error(`${name} is not registered`);
    const oid = [...object.oid, ...index];
    return value === undefined
      ? this.get(oid)
      : { oid, type: object.type, value: object.column.syntax.codec.encode(value) };
  }

  /** Sets all the variables or, rejecting with a SetError, none. What persists is saved first. */
  set(varbinds: readonly Varbind[]): Promise<void> {
    return this.inTurn(async () => {
      // The tables can change while the disk is busy, so the set is checked again afterwards.
      const apply = (): void => commit(this.plan(varbinds));
      if (this.saved) await this.saved.saveThen(this.plan(varbinds), apply);
      else apply();
    });
  }

  /** Call once, after everything is registered. Returns a line for each row that could not be restored. */
  restore(store: RowStore): string[] {
    this.saved = new SavedRows(store);
    return this.saved.restore(
      (name) => this.object(name),
      (varbinds) => {
        const planned = this.plan(varbinds, true);
        commit(planned);
        return planned;
      },
    );
  }

  /** Drops from the store the rows that something other than a set has removed. */
  forgetLostRows(): Promise<void> {
    return this.inTurn(async () => this.saved?.forgetLost());
  }

  private plan(varbinds: readonly Varbind[], isRestoring = false): PlannedChange[] {
    // What was counted before a change must not land in the rows that it makes.
    this.context.engine.flush();
    return this.read(() => plan(varbinds, (oid) => this.locate(oid), isRestoring));
  }

  private inTurn(write: () => Promise<void>): Promise<void> {
    const result = this.lastWrite.then(write);
    this.lastWrite = result.catch(() => {});
    return result;
  }

  private firstAfter(oid: Oid): number {
    return firstWhere(this.objects.length, (at) => compareOids(this.objects[at].oid, oid) > 0);
  }
}
