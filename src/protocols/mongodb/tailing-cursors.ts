const MOST_CURSORS = 4096;

/**
 * The cursors of one source whose getMore waits for news, by the low half of their random ids. A pool may
 * use any of its connections for a cursor. The one that was used longest ago makes room.
 */
export class TailingCursors {
  private readonly ids = new Set<number>();

  has(id: number): boolean {
    return this.ids.has(id);
  }

  add(id: number): void {
    const { ids } = this;
    ids.delete(id);
    if (ids.size >= MOST_CURSORS) ids.delete(ids.values().next().value!);
    ids.add(id);
  }
}
