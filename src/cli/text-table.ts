import { printable } from '../util/text';

const GAP = '  ';
/** Text is cut no shorter than this, nor within an address that begins it. */
const SHORTEST_CUT = 16;
const LEADING_ADDRESS = /^\[?[\da-f]*[.:][\da-f.:/\]]*(?: |$)/;

function lengthOf(widths: readonly number[]): number {
  return widths.reduce((sum, width) => sum + width + GAP.length, -GAP.length);
}

/** Narrows the widest text columns until the table fits, or they can give no more. */
function narrow(cells: readonly string[][], widths: number[], textColumns: number, width: number): void {
  const floors = widths
    .slice(0, textColumns)
    .map((_, column) =>
      Math.max(SHORTEST_CUT, ...cells.map((row) => LEADING_ADDRESS.exec(row[column])?.[0].length ?? 0)),
    );
  for (let excess = lengthOf(widths) - width; excess > 0; excess--) {
    const spare = floors.map((floor, column) => widths[column] - floor);
    if (Math.max(...spare) <= 0) return;
    widths[spare.indexOf(Math.max(...spare))]--;
  }
}

/** The columns of each block that fits. Every block begins with the first column. */
function blocksOf(widths: readonly number[], width: number): number[][] {
  const blocks = [[0]];
  for (let column = 1; column < widths.length; column++) {
    const block = blocks[blocks.length - 1];
    if (block.length === 1 || lengthOf([...block, column].map((each) => widths[each])) <= width)
      block.push(column);
    else blocks.push([0, column]);
  }
  return blocks;
}

/**
 * Aligns columns for a terminal. The columns from `firstNumeric` on are set flush right.
 * To fit `width`, long text is cut, and then the columns that are left over go on below.
 */
export function textTable(
  rows: readonly (readonly string[])[],
  firstNumeric = Infinity,
  width = Infinity,
): string {
  const cells = rows.map((row) => row.map(printable));
  const widths = cells[0].map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  narrow(cells, widths, firstNumeric, width);
  const fit = (cell: string, column: number): string => {
    if (cell.length > widths[column]) return `${cell.slice(0, widths[column] - 1)}…`;
    return column >= firstNumeric ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  };
  return blocksOf(widths, width)
    .flatMap((block) =>
      cells.map((row) =>
        block
          .map((column) => fit(row[column], column))
          .join(GAP)
          .trimEnd(),
      ),
    )
    .join('\n');
}
