/** A seeded generator (a 32-bit counter through an integer hash), so that traffic is repeatable. */
export class Random {
  constructor(private state: number) {}

  uint32(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return (mixed ^ (mixed >>> 16)) >>> 0;
  }

  /** From 0 up to, but not including, 1. */
  fraction(): number {
    return this.uint32() / 2 ** 32;
  }

  /** A whole number; both limits are possible. */
  between(lowest: number, highest: number): number {
    return lowest + Math.floor(this.fraction() * (highest - lowest + 1));
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.between(0, choices.length - 1)];
  }

  /** Below `count`, with low numbers the likeliest, as a few hosts make most of the traffic. */
  skewed(count: number): number {
    return Math.floor(this.fraction() ** 2 * count);
  }

  /** A whole number with the long upper tail that delays and sizes have (log-normal). */
  around(median: number, spread: number = 0.4): number {
    const normal = 2 * (this.fraction() + this.fraction() + this.fraction() - 1.5);
    return Math.max(1, Math.round(median * Math.exp(normal * spread)));
  }

  bytes(count: number): Buffer {
    const result = Buffer.allocUnsafe(count + 3);
    for (let at = 0; at < count; at += 4) result.writeUInt32LE(this.uint32(), at);
    return result.subarray(0, count);
  }
}
