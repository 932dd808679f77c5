import type { TableUsage } from '../../store/table-usage';
import type { Connection } from '../framework/connection';
import type { Samples } from '../framework/samples';

/** A parser that keeps bytes from one chunk to the next. */
export interface Keeper {
  /** Lets go of them, at the price of what they were kept for. */
  shed(): void;
}

/** Declares how much a parser keeps now. It nearly always keeps what it did before, which then costs no look-up. */
export function declareMemory(
  keeper: Keeper & { keptBytes: number },
  { context }: Connection,
  bytes: number,
): void {
  if (bytes !== keeper.keptBytes) context.shared(ParserMemory).keep(keeper, (keeper.keptBytes = bytes));
}

/** Bounds what a source's parsers and samples keep. Whichever of the two takes more sheds its least recently used. */
export class ParserMemory implements TableUsage {
  readonly name = 'parser_bytes';
  readonly capacity = 16 * 1024 * 1024;
  readonly refusals = 0;
  evictions = 0;
  private readonly kept = new Map<Keeper, number>();
  private keptBytes = 0;
  private readonly samples: Samples;

  constructor(context: { readonly samples: Samples }) {
    this.samples = context.samples;
  }

  get size(): number {
    return this.keptBytes + this.samples.bytes;
  }

  /** Takes any parser, whether or not it keeps something. */
  release(parser: object): void {
    this.keep(parser as Keeper, 0);
  }

  /** Declares how much a parser keeps now, which may be nothing. */
  keep(keeper: Keeper, bytes: number): void {
    const { kept } = this;
    this.keptBytes += bytes - (kept.get(keeper) ?? 0);
    kept.delete(keeper);
    if (bytes > 0) kept.set(keeper, bytes);
    this.trim();
  }

  /** Call it when a sample has grown. */
  trim(): void {
    if (this.size <= this.capacity) return;
    // Making room for many at once spares a search from the start of the map for each.
    for (const oldestFirst = this.kept.entries(); this.size > this.capacity * 0.95; this.evictions++) {
      if (this.samples.bytes > this.keptBytes) {
        this.samples.shedOldest();
        continue;
      }
      const [keeper, bytes] = oldestFirst.next().value!;
      this.kept.delete(keeper);
      this.keptBytes -= bytes;
      keeper.shed();
    }
  }
}
