/** Frames and octets by a small number, between one flush and the next. */
export class SparseCounts {
  private readonly counts: Float64Array;
  private readonly touched: number[] = [];

  constructor(keys: number) {
    this.counts = new Float64Array(keys * 2);
  }

  add(key: number, frames: number, octets: number): void {
    const { counts } = this;
    if (frames === 0) return;
    if (counts[key * 2] === 0) this.touched.push(key);
    counts[key * 2] += frames;
    counts[key * 2 + 1] += octets;
  }

  flush(take: (key: number, frames: number, octets: number) => void): void {
    const { counts } = this;
    for (const key of this.touched) {
      take(key, counts[key * 2], counts[key * 2 + 1]);
      counts[key * 2] = counts[key * 2 + 1] = 0;
    }
    this.touched.length = 0;
  }
}
