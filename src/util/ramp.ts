const FIRST = 128;
const GROWTH = 1.25;

/**
 * A batch size that starts small. Code is slow until it has been compiled, and a full batch through
 * such code would hold up capture for a tenth of a second.
 */
export class Ramp {
  limit: number;
  private counted = 0;

  constructor(
    private readonly most: number,
    first: number = FIRST,
  ) {
    this.limit = Math.min(first, most);
  }

  /** Notes that so many have gone through. The limit grows each time that they add up to it. */
  count(items: number): void {
    if ((this.counted += items) < this.limit) return;
    this.counted = 0;
    this.limit = Math.min(this.most, Math.ceil(this.limit * GROWTH)) | 0;
  }
}
