import type { RowTable } from './row-table';

/** The slots of the `count` rows that weigh most, heaviest first. Rows that weigh nothing are left out. */
export function heaviest(table: RowTable, count: number, weigh: (slot: number) => number): number[] {
  if (count <= 0) return [];
  const kept: { slot: number; weight: number }[] = [];
  let threshold = 0;
  // Trimming whenever twice too many have gathered costs less than sorting the table.
  const trim = (): void => {
    kept.sort((a, b) => b.weight - a.weight);
    if (kept.length < count) return;
    kept.length = count;
    threshold = kept[count - 1].weight;
  };
  table.forEach((slot) => {
    const weight = weigh(slot);
    if (weight > threshold && kept.push({ slot, weight }) >= 2 * count) trim();
  });
  trim();
  return kept.map(({ slot }) => slot);
}
