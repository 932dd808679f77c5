function editDistance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, column) => column);
  for (let index = 0; index < from.length; index++) {
    const next = [index + 1];
    for (let column = 0; column < to.length; column++) {
      const replacing = row[column] + (from[index] === to[column] ? 0 : 1);
      next.push(Math.min(replacing, row[column + 1] + 1, next[column] + 1));
    }
    row = next;
  }
  return row[to.length];
}

function bare(key: string): string {
  return key.toLowerCase().replace(/[^a-z0-9]/g, '');
}

/** The known key that was probably meant: a slip of a few letters, another style, or a part of it. */
export function nearKey(typed: string, known: readonly string[]): string | undefined {
  const wanted = bare(typed);
  return known
    .map((key) => ({ key, plain: bare(key), distance: editDistance(wanted, bare(key)) }))
    .filter(
      ({ plain, distance }) =>
        distance <= Math.max(2, plain.length / 3) ||
        (wanted.length > 3 && (plain.includes(wanted) || wanted.includes(plain))),
    )
    .sort((a, b) => a.distance - b.distance)[0]?.key;
}
