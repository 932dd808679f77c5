import type { MibContext } from '../context';
import { encodeKey, bare } from '../model/instance-index';
import type { Oid } from '../model/oid';
import { blaming, SetError } from '../model/value';
import { oncePerReading } from '../rows/reading';
import { listed, type Rows } from '../rows/rows';
import {
  type Backing,
  type Change,
  refuseIf,
  type RowRequest,
  type SavedRow,
  savedValues,
  type Setting,
  type Values,
  valuesOf,
  type Write,
} from './backing';
import { type Control, DEFAULT_MAX_ROWS, Kept } from './control';
import { type LifeCycle, lifeCycleOf, type RowState } from './life-cycle';

interface Row {
  readonly index: Oid;
  live: unknown;
  draft: Values;
  readonly isPermanent: boolean;
  /** When a row that is neither active nor saved counts as abandoned, by `performance.now()`. */
  expiresAt?: number;
}

const DRAFT_LIFETIME_MS = 3_600_000;

const PERMANENT: Values = { [Kept.Owner]: 'monitor', [Kept.Storage]: 'permanent' };

const isKept = (key: string): boolean => key.startsWith('$');

function withoutKept(values: Values): Values {
  return Object.fromEntries(Object.entries(values).filter(([key]) => !isKept(key)));
}

/** Holds the rows that managers make, and shows them together with those that the tables layer made. */
export class ControlBacking implements Backing {
  readonly settings: Setting[] = [];
  private readonly madeByContext = new WeakMap<MibContext, Map<string, Row>>();

  readonly rows: (context: MibContext) => Rows<Row> = oncePerReading((context) =>
    listed(this.reconcile(context), (row) => [bare(row.index)]),
  );

  constructor(
    readonly name: string,
    private readonly control: Control<unknown, Values, MibContext>,
  ) {}

  dataOf(row: Row): unknown {
    return row.live;
  }

  valueOf(row: Row, { key }: Setting, context: MibContext): unknown {
    if (key === Kept.Status) return this.statusOf(row.live !== undefined, row.draft);
    if (isKept(key)) return (row.isPermanent ? PERMANENT : row.draft)[key];
    return (row.live === undefined ? row.draft : this.control.settings(row.live, context))[key];
  }

  plan(request: RowRequest, context: MibContext): Change {
    const existing = this.rows(context).get(request.index);
    const row = existing ?? {
      index: request.index,
      live: undefined,
      draft: this.defaults(),
      isPermanent: false,
    };
    const from: RowState = !existing ? 'absent' : row.live === undefined ? 'draft' : 'active';
    const statusWrites = request.writes.filter(({ setting }) => setting.key === Kept.Status);
    const writes = request.writes.filter(({ setting }) => setting.key !== Kept.Status);
    const { position } = statusWrites.at(-1) ?? writes[0];
    const before = { ...row.draft, ...this.liveValues(row, context) };
    const after = { ...before, ...valuesOf(writes) };

    // One request may hold several steps, such as createRequest and then valid.
    const steps = statusWrites.length > 0 ? statusWrites.map(({ value }) => value as string) : [undefined];
    const to = blaming(position, () =>
      steps.reduce<RowState>((state, status) => this.nextState(state, status, after, request), from),
    );
    refuseIf(row.isPermanent && to !== 'active' && 'the row is permanent', position);
    if (to !== 'absent')
      for (const write of writes) this.checkWrite(write, row, before, from === 'active' && to === 'active');
    const addsRow = from === 'absent' && to !== 'absent';
    if (
      addsRow &&
      this.made(context).size + request.rowsAdded >= (this.control.maxRows ?? DEFAULT_MAX_ROWS)
    ) {
      throw new SetError('resourceUnavailable', 'the table is full', position);
    }
    const written = valuesOf(writes.filter(({ setting }) => setting.live && !isKept(setting.key)));
    if (to === 'active' && (from !== 'active' || Object.keys(written).length > 0)) {
      const missing = this.firstMissing(after);
      refuseIf(missing && `${missing.name} has no value`, position);
      blaming(position, () => refuseIf(this.control.validate?.(withoutKept(after), row, context)));
    }
    const unwritten = Object.fromEntries(Object.keys(written).map((key) => [key, before[key]]));
    return {
      addsRow,
      losesData: from === 'active' && to !== 'active',
      apply: () => this.move(row, to, after, written, context),
      undo: () => this.move(row, from, before, unwritten, context),
      saved: (saved) => (row.isPermanent ? this.savedEdits(saved, written) : this.savedRow(to, after)),
    };
  }

  hasLost(index: Oid, saved: SavedRow, context: MibContext): boolean {
    return this.statusSetting.name in saved && this.rows(context).get(index)?.isPermanent !== false;
  }

  private get statusSetting(): Setting {
    const setting = this.settings.find(({ key }) => key === Kept.Status);
    if (!setting) throw new Error(`${this.name} has no status column`);
    return setting;
  }

  private get lifeCycle(): LifeCycle {
    return lifeCycleOf(this.statusSetting.syntax.facts.labels);
  }

  private statusOf(isActive: boolean, values: Values): string {
    return this.lifeCycle.statusOf(isActive, isActive || !this.firstMissing(values));
  }

  private nextState(
    from: RowState,
    status: string | undefined,
    values: Values,
    request: RowRequest,
  ): RowState {
    if (!request.isRestoring || status === undefined)
      return this.lifeCycle.next(from, status, !this.firstMissing(values));
    refuseIf(from !== 'absent' && 'the configuration has a row with this index');
    return status === this.lifeCycle.statusOf(true, true) ? 'active' : 'draft';
  }

  private checkWrite(
    { setting, value, position }: Write,
    row: Row,
    before: Values,
    staysActive: boolean,
  ): void {
    if (
      setting.key === Kept.Storage &&
      (row.isPermanent || (value !== 'volatile' && value !== 'nonVolatile'))
    ) {
      throw new SetError('wrongValue', 'only volatile and nonVolatile can be exchanged', position);
    }
    refuseIf(row.isPermanent && isKept(setting.key) && 'the row is permanent', position);
    if (!staysActive || setting.live) return;
    // Managers often send a whole row again, so a value that stays the same is no change.
    const [old, wanted] = [before[setting.key], value].map((each) =>
      JSON.stringify(setting.syntax.codec.encode(each)),
    );
    refuseIf(old !== wanted && `${setting.name} cannot change while the row is active`, position);
  }

  private move(row: Row, to: RowState, values: Values, written: Values, context: MibContext): void {
    const { control } = this;
    if (to === 'active' && row.live === undefined) {
      row.live = control.create(withoutKept(values), row, context);
    } else if (to === 'active') {
      if (Object.keys(written).length > 0) control.update?.(row.live, withoutKept(values), context, written);
    } else if (row.live !== undefined) {
      control.destroy(row.live, context);
      row.live = undefined;
    }
    if (row.isPermanent) return;
    row.draft = values;
    row.expiresAt =
      to === 'draft' && !this.savedRow(to, values) ? performance.now() + DRAFT_LIFETIME_MS : undefined;
    if (to === 'absent') this.made(context).delete(row.index.join('.'));
    else this.made(context).set(row.index.join('.'), row);
  }

  private savedRow(state: RowState, values: Values): SavedRow | undefined {
    const isSaved = Kept.Storage in values ? values[Kept.Storage] === 'nonVolatile' : this.control.persistent;
    if (state === 'absent' || !isSaved) return undefined;
    return savedValues(this.settings, {
      ...values,
      [Kept.Status]: this.statusOf(state === 'active', values),
    });
  }

  private savedEdits(saved: SavedRow | undefined, written: Values): SavedRow | undefined {
    if (!this.control.persistent || Object.keys(written).length === 0) return saved;
    // A saved row that lost its index to a permanent one must not take the edits down with it.
    const edits = saved && this.statusSetting.name in saved ? {} : saved;
    return { ...edits, ...savedValues(this.settings, written) };
  }

  private defaults(): Values {
    const pairs = this.settings.map((setting) => [setting.key, setting.default ?? setting.initial] as const);
    return Object.fromEntries(pairs.filter(([, value]) => value !== undefined));
  }

  private liveValues(row: Row, context: MibContext): Values {
    return row.live === undefined ? {} : this.control.settings(row.live, context);
  }

  private firstMissing(values: Values): Setting | undefined {
    return this.settings.find(({ key }) => !isKept(key) && values[key] === undefined);
  }

  private made(context: MibContext): Map<string, Row> {
    let made = this.madeByContext.get(context);
    if (!made) this.madeByContext.set(context, (made = new Map<string, Row>()));
    return made;
  }

  /** Every row. Forgets the abandoned, those that the tables layer has removed, and those whose index it has taken. */
  private reconcile(context: MibContext): Row[] {
    const made = this.made(context);
    const running = new Set(this.control.list(context));
    for (const [id, { live, expiresAt = Infinity }] of made) {
      if (live === undefined ? performance.now() > expiresAt : !running.delete(live)) made.delete(id);
    }
    const permanent = Array.from(running, (live): Row => {
      const index = encodeKey(this.control.key(live));
      if (made.get(index.join('.'))?.live === undefined) made.delete(index.join('.'));
      return { index, live, draft: {}, isPermanent: true };
    });
    return [...permanent, ...made.values()];
  }
}
