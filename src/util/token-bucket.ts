/** Limits a rate, in real time. It starts full. */
export class TokenBucket {
  private tokens = Infinity;
  private filledAt = performance.now();

  /** Whether there was a token to take. The bucket holds `burst` of them, and gains one each interval. */
  take(burst: number, intervalMs: number): boolean {
    const now = performance.now();
    this.tokens = Math.min(burst, this.tokens + (now - this.filledAt) / intervalMs);
    this.filledAt = now;
    if (this.tokens < 1) return false;
    this.tokens--;
    return true;
  }
}
