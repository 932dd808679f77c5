const FIRST = 128;
const GROWTH = 1.25;

/**
 * A batch size that starts small. Code is slow until it has been compiled, and a full batch through
 * such code would hold up capture for a tenth of a second.
 */
export class Ramp {
  limit: number;

  constructor(
    private readonly most: number,
    first: number = FIRST,
  ) {
    this.limit = Math.min(first, most);
  }

  /** Call it when a batch has reached the limit. */
  grow(): void {
    this.limit = Math.min(this.most, Math.ceil(this.limit * GROWTH)) | 0;
  }
}
