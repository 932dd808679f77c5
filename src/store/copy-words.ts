/** For a few words, a loop is quicker than `set` with a `subarray`, and allocates nothing. */
export function copyWords(
  to: Int32Array,
  toAt: number,
  from: Int32Array,
  fromAt: number,
  count: number,
): void {
  for (let word = 0; word < count; word++) to[toAt + word] = from[fromAt + word];
}
