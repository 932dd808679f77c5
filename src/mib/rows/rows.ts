import { type Micros, toTicks } from '../../util/time';
import { encodeKey, type Key } from '../model/instance-index';
import { compareOids, firstWhere, type Oid, startsWith } from '../model/oid';

export interface Found<Row> {
  readonly index: Oid;
  readonly row: Row;
}

export type Accept<Row> = (row: Row) => boolean;

/** Rows in the order of their indexes. A view is cheap to make, and lasts for one request. */
export class Rows<Row> {
  constructor(
    readonly get: (index: Oid) => Row | undefined,
    /** The first accepted row whose index is greater than `after`. */
    readonly next: (after: Oid, accept: Accept<Row>) => Found<Row> | undefined,
  ) {}

  /** Turns each row into another. Undefined leaves the row out. */
  map<Mapped>(convert: (row: Row) => Mapped | undefined): Rows<Mapped> {
    return new Rows<Mapped>(
      (index) => {
        const row = this.get(index);
        return row === undefined ? undefined : convert(row);
      },
      (after, accept) => {
        let mapped: Mapped | undefined;
        const found = this.next(after, (row) => (mapped = convert(row)) !== undefined && accept(mapped));
        return found && { index: found.index, row: mapped! };
      },
    );
  }

  filter(keep: Accept<Row>): Rows<Row> {
    return this.map((row) => (keep(row) ? row : undefined));
  }

  /** The rows that belong to each of these rows, whose index is `arcs` long and goes in front of theirs. */
  each<Child>(childrenOf: (row: Row) => Rows<Child> | undefined, arcs = 1): Rows<Child> {
    const views = new Map<Row, Rows<Child> | undefined>();
    const children = (row: Row | undefined): Rows<Child> | undefined => {
      if (row === undefined) return undefined;
      if (!views.has(row)) views.set(row, childrenOf(row));
      return views.get(row);
    };
    return new Rows<Child>(
      (index) => children(this.get(index.slice(0, arcs)))?.get(index.slice(arcs)),
      (after, accept) => {
        let index: Oid = after.slice(0, arcs);
        let child = children(this.get(index))?.next(after.slice(arcs), accept);
        if (!child) {
          const parent = this.next(index, (row) => (child = children(row)?.next([], accept)) !== undefined);
          if (!parent) return undefined;
          index = parent.index;
        }
        return { index: index.concat(child!.index), row: child!.row };
      },
    );
  }

  /** Puts fixed values in front of each index. */
  under(...key: Key): Rows<Row> {
    const prefix = encodeKey(key);
    return new Rows<Row>(
      (index) => (startsWith(index, prefix) ? this.get(index.slice(prefix.length)) : undefined),
      (after, accept) => {
        const inside = startsWith(after, prefix);
        if (!inside && compareOids(after, prefix) > 0) return undefined;
        const found = this.next(inside ? after.slice(prefix.length) : [], accept);
        return found && { index: prefix.concat(found.index), row: found.row };
      },
    );
  }

  /** Puts a TimeFilter in front of each index. A walk keeps its time mark, and so makes one pass (RFC 4502). */
  timeFiltered(lastChange: (row: Row) => Micros): Rows<Row> {
    const since = (mark = 0): Rows<Row> =>
      this.filter((row) => toTicks(lastChange(row)) >>> 0 >= mark).under(mark);
    return new Rows<Row>(
      (index) => since(index[0]).get(index),
      (after, accept) => since(after[0]).next(after, accept),
    );
  }
}

/** An array, or a ring buffer that looks like one. */
export interface Sequence<Row> {
  readonly length: number;
  at(position: number): Row | undefined;
}

function searched<Row>(
  length: number,
  indexAt: (position: number) => Oid,
  rowAt: (position: number) => Row,
): Rows<Row> {
  const firstAfter = (index: Oid): number =>
    firstWhere(length, (position) => compareOids(indexAt(position), index) > 0);
  return new Rows<Row>(
    (index) => {
      const position = firstAfter(index) - 1;
      return position >= 0 && compareOids(indexAt(position), index) === 0 ? rowAt(position) : undefined;
    },
    (after, accept) => {
      for (let position = firstAfter(after); position < length; position++) {
        const row = rowAt(position);
        if (accept(row)) return { index: indexAt(position), row };
      }
      return undefined;
    },
  );
}

/** Rows that are in index order already, however many. */
export function ordered<Row>(rows: Sequence<Row>, keyOf: (row: Row, position: number) => Key): Rows<Row> {
  const rowAt = (position: number): Row => rows.at(position)!;
  return searched(rows.length, (position) => encodeKey(keyOf(rowAt(position), position)), rowAt);
}

/** Rows numbered from 1, as in a top-N report. */
export function numbered<Row>(rows: Sequence<Row>): Rows<Row> {
  return ordered(rows, (_, position) => [position + 1]);
}

/** Up to a thousand rows or so, in any order. Each request sorts them anew. */
export function listed<Row>(rows: Iterable<Row>, keyOf: (row: Row) => Key): Rows<Row> {
  const sorted = Array.from(rows, (row) => ({ index: encodeKey(keyOf(row)), row }));
  sorted.sort((a, b) => compareOids(a.index, b.index));
  return searched(
    sorted.length,
    (position) => sorted[position].index,
    (position) => sorted[position].row,
  );
}
