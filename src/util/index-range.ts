/**
 * An array index, unchanged. The mask tells the compiler its range, which spares a check for overflow
 * each time that an offset is added. No array here has 2^30 elements.
 */
export function index(position: number): number {
  return position & 0x3fffffff;
}
