import { printable } from '../util/text';
import type { Output } from './output';

export type Cell = string | number | null | undefined;

const FLUSH_CHARACTERS = 65_536;
/** Where a spreadsheet would start a formula. In many languages it also starts a cell at each semicolon. */
const FORMULA_START = /(?<=^|;)(?=[\s"]*[=+\-@＝＋－＠])(?!-\d+$)/g;

function field(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  const text = printable(cell).replace(FORMULA_START, "'");
  return /[",]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Writes RFC 4180 rows, a batch at a time. No cell holds a control character or reads as a formula. */
export class CsvWriter {
  private batch = '';

  constructor(private readonly output: Pick<Output, 'write'>) {}

  row(cells: readonly Cell[]): void {
    // Rows from a quiet pipe should not wait for the batch to fill.
    if (this.batch === '') setImmediate(() => this.flush());
    this.batch += `${cells.map(field).join(',')}\r\n`;
    if (this.batch.length >= FLUSH_CHARACTERS) this.flush();
  }

  flush(): void {
    this.output.write(this.batch);
    this.batch = '';
  }
}
