import type { Source } from '../engine/source';
import { heaviest } from '../store/heaviest';
import type { RowTable } from '../store/row-table';
import type { Activity } from '../tables/response-time/statistics/activity';
import type { Address } from '../util/address';
import type { Subnet } from '../util/subnet';
import type { Page, Window } from './model';

export interface Range {
  readonly offset: number;
  readonly limit: number;
}

export interface Query extends Range {
  readonly window: Window;
  /** One of the listing's `sorts`. */
  readonly sort: string;
  readonly application?: string;
  readonly server?: Subnet;
  readonly client?: Subnet;
}

export type Filter = 'window' | 'application' | 'server' | 'client';

/** One source, and what the overview keeps about it. */
export interface SourceView {
  readonly source: Source;
  readonly activity: Activity;
  /** False while redacting, so that no name gets into a sentence. */
  readonly showsNames: boolean;
}

/** A paged list about one source. */
export interface Listing<Row, From extends SourceView = SourceView> {
  readonly filters: readonly Filter[];
  /** The default comes first. All run from the greatest down. */
  readonly sorts: readonly string[];
  readonly read: (view: From, query: Query) => Page<Row>;
}

/** What a weighing function returns for a row that the query leaves out. */
export const EXCLUDED = -1;

export function isIn(subnet: Subnet | undefined, address: () => Address): boolean {
  return subnet === undefined || subnet.contains(address());
}

export function pageOfArray<Item, Row>(
  items: readonly Item[],
  { offset, limit }: Range,
  rowOf: (item: Item) => Row,
): Page<Row> {
  return { total: items.length, offset, items: items.slice(offset, offset + limit).map(rowOf) };
}

/** One pass over the table. Only the rows of the page become objects. */
export function pageOfTable<Row>(
  table: RowTable,
  { offset, limit }: Range,
  weigh: (slot: number) => number,
  rowAt: (slot: number) => Row,
): Page<Row> {
  let total = 0;
  const slots = heaviest(table, offset + limit, (slot) => {
    const weight = weigh(slot);
    if (weight === EXCLUDED) return 0;
    total++;
    return weight + 1;
  });
  return { total, offset, items: slots.slice(offset).map(rowAt) };
}
