/** How far `later` is ahead of `earlier`, for 32-bit counters that wrap (RFC 1982). Negative if it is behind. */
export function distance(earlier: number, later: number): number {
  return (later - earlier) | 0;
}
