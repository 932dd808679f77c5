/** How full a bounded table is, and what its bound has cost. */
export interface TableUsage {
  /** The `table` label. Tables that share a name are added up. */
  readonly name: string;
  readonly size: number;
  readonly capacity: number;
  /** Rows removed to make room. */
  readonly evictions: number;
  /** Rows not added for lack of room. */
  readonly refusals: number;
}
