import { formatCount } from '../../overview/format';
import type { Page } from '../../overview/model';
import { printable } from '../../util/text';
import { textTable } from '../text-table';

const enum Width {
  Default = 100,
  Least = 40,
  /** Longer lines of prose are hard to read. */
  MostForProse = 120,
}

export type Columns<Row> = Readonly<Record<string, (row: Row) => string>>;

/** Behind a pipe, only COLUMNS can tell. */
function terminalWidth(): number {
  return Math.max(
    Width.Least,
    Math.floor(Number(process.env.COLUMNS)) || process.stdout.columns || Width.Default,
  );
}

export function paragraph(text: string, lead: string = ''): string {
  const room = Math.min(terminalWidth(), Width.MostForProse) - lead.length;
  const lines = printable(text).match(new RegExp(`\\S.{0,${room - 1}}(?= |$)|\\S{1,${room}}`, 'g')) ?? [];
  return lead + lines.join(`\n${' '.repeat(lead.length)}`);
}

export function titled(title: string, { items, total }: Page<unknown>): string {
  return paragraph(items.length < total ? `${title} (${items.length} of ${formatCount(total)})` : title);
}

/** Nothing, if the page is empty. The first `textColumns` are set flush left. */
export function section<Row>(
  title: string,
  page: Page<Row>,
  textColumns: number,
  columns: Columns<Row>,
): string[] {
  if (page.items.length === 0) return [];
  const cells = page.items.map((row) => Object.values(columns).map((cell) => cell(row)));
  return [
    `${titled(title, page)}\n${textTable([Object.keys(columns), ...cells], textColumns, terminalWidth())}`,
  ];
}
