/** Up to this many rows, a view is made anew whenever its source has changed. */
const ALWAYS_FRESH_ROWS = 256;
/** A larger one is kept for this long per row, so that a walk does not pay for it at every request. */
const AGE_PER_ROW_MS = 0.5;

interface Snapshot<View> {
  readonly stamp: unknown;
  readonly keepUntil: number;
  readonly view: View;
}

/** Views that take a pass over a whole table to make. */
export class Snapshots<Subject extends object, View> {
  private readonly taken = new WeakMap<Subject, Snapshot<View>>();

  constructor(private readonly make: (subject: Subject) => View) {}

  /** `stamp` changes whenever the view would, and `rows` is how many it is made from. */
  of(subject: Subject, stamp: unknown, rows: number): View {
    const last = this.taken.get(subject);
    const now = performance.now();
    if (last && (last.stamp === stamp || now < last.keepUntil)) return last.view;
    const view = this.make(subject);
    this.taken.set(subject, { stamp, view, keepUntil: rows > ALWAYS_FRESH_ROWS ? now + rows * AGE_PER_ROW_MS : 0 });
    return view;
  }
}
