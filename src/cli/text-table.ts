import { printable } from '../util/text';

/** Aligns columns for a terminal. The columns from `firstNumeric` on are set flush right. */
export function textTable(rows: readonly (readonly string[])[], firstNumeric = Infinity): string {
  const cells = rows.map((row) => row.map(printable));
  const widths = cells[0].map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  const pad = (cell: string, column: number): string =>
    column >= firstNumeric ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return cells.map((row) => row.map(pad).join('  ').trimEnd()).join('\n');
}
