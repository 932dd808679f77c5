import type { TableUsage } from '../../common/table-usage';

/** A parser that keeps bytes from one chunk to the next. */
export interface Keeper {
  /** Lets go of them, at the price of what they were kept for. */
  shed(): void;
}

/** Bounds what all of a source's parsers keep together. Whoever has been still for longest loses it. */
export class ParserMemory implements TableUsage {
  readonly name = 'parser_bytes';
  readonly capacity = 16 * 1024 * 1024;
  readonly refusals = 0;
  size = 0;
  evictions = 0;
  private readonly kept = new Map<Keeper, number>();

  /** Takes any parser, whether or not it keeps something. */
  release(parser: object): void {
    this.keep(parser as Keeper, 0);
  }

  /** Declares how much a parser keeps now, which may be nothing. */
  keep(keeper: Keeper, bytes: number): void {
    const { kept } = this;
    this.size += bytes - (kept.get(keeper) ?? 0);
    kept.delete(keeper);
    if (bytes > 0) kept.set(keeper, bytes);
    if (this.size <= this.capacity) return;
    // Making room for many at once spares a search from the start of the map for each.
    for (const [oldest, size] of kept) {
      if (this.size <= this.capacity * 0.95) return;
      kept.delete(oldest);
      this.size -= size;
      this.evictions++;
      oldest.shed();
    }
  }
}
