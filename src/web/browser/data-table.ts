import { formatCount } from '../../overview/format';
import type { Page } from '../../overview/model';
import { arrange, button, type Content, fill, h } from './dom';

export interface Column<Row> {
  readonly title: string;
  readonly hint?: string;
  /** What it sorts by. The filter searches the values that are text. */
  readonly value: (row: Row) => string | number | null;
  readonly show?: (row: Row) => Content | Content[];
  /** `number` sets it flush right, and `optional` drops it from a narrow table. */
  readonly class?: string;
}

export interface TableOptions<Row> {
  readonly title: string;
  readonly columns: readonly Column<Row>[];
  readonly keyOf: (row: Row) => string;
  readonly empty: string;
  /** How many rows show until the reader asks for all. */
  readonly rows?: number;
}

const collator = new Intl.Collator('en', { numeric: true });

/** A card with a table that sorts and filters. Its rows are updated in place, so a refresh disturbs nothing. */
export class DataTable<Row> {
  readonly element: HTMLElement;
  readonly heading = h('h2');
  private readonly note = h('span', { class: 'note' });
  private readonly body = h('tbody');
  private readonly headers: HTMLElement[];
  private readonly scroller: HTMLElement;
  private readonly empty = h('p', { class: 'empty' });
  private readonly more = button('', () => this.toggle(), { class: 'more' });
  private rows = new Map<string, HTMLTableRowElement>();
  private page: Page<Row> = { total: 0, offset: 0, items: [] };
  private filter = '';
  private sorted: Column<Row> | undefined = undefined;
  private descending = false;
  private showsAll = false;

  constructor(private readonly options: TableOptions<Row>) {
    const { title, columns } = options;
    this.heading.textContent = title;
    this.headers = columns.map((column) =>
      h(
        'th',
        { scope: 'col', class: column.class ?? '' },
        button(column.title, () => this.sortBy(column), column.hint ? { title: column.hint } : {}),
      ),
    );
    const table = h(
      'table',
      { 'aria-label': title },
      h('thead', {}, h('tr', {}, ...this.headers)),
      this.body,
    );
    this.scroller = h('div', { class: 'scroller' }, table);
    const header = h('header', {}, this.heading, this.note);
    this.element = h(
      'section',
      { class: 'card', 'aria-label': title },
      header,
      this.scroller,
      this.empty,
      this.more,
    );
  }

  update(page: Page<Row>, filter: string, period = ''): void {
    const part = page.items.length < page.total && `top ${page.items.length} of ${formatCount(page.total)}`;
    fill(this.note, [period, part].filter(Boolean).join(' · '));
    this.page = page;
    this.filter = filter.trim().toLowerCase();
    this.draw(this.body.matches(':hover'));
  }

  private toggle(): void {
    this.showsAll = !this.showsAll;
    this.draw();
  }

  private sortBy(column: Column<Row>): void {
    const { columns } = this.options;
    const isText = this.page.items.some((row) => typeof column.value(row) === 'string');
    this.descending = column === this.sorted ? !this.descending : !isText;
    this.sorted = column;
    for (const header of this.headers) header.removeAttribute('aria-sort');
    this.headers[columns.indexOf(column)].setAttribute(
      'aria-sort',
      this.descending ? 'descending' : 'ascending',
    );
    this.draw();
  }

  private matching(): Row[] {
    const { sorted, filter } = this;
    const matches = this.page.items.filter((row) =>
      this.options.columns.some(({ value }) => {
        const text = value(row);
        return filter === '' || (typeof text === 'string' && text.toLowerCase().includes(filter));
      }),
    );
    if (!sorted) return matches;
    return matches.sort((first, second) => {
      const [a, b] = [sorted.value(first), sorted.value(second)];
      if (a === null || b === null) return Number(a === null) - Number(b === null);
      const order = typeof a === 'number' && typeof b === 'number' ? a - b : collator.compare(`${a}`, `${b}`);
      return this.descending ? -order : order;
    });
  }

  /** Rows must not swap places under a pointer that is about to click one. */
  private draw(keepsOrder = false): void {
    const { columns, keyOf, empty, rows: few = 8 } = this.options;
    const matches = this.matching();
    const focused = [...this.rows].find(([, element]) => element.contains(document.activeElement))?.[0];
    const shown = matches.filter(
      (row, position) => this.showsAll || position < few || keyOf(row) === focused,
    );
    const rows = new Map<string, HTMLTableRowElement>();
    for (const row of shown) {
      let key = keyOf(row);
      while (rows.has(key)) key += '+';
      const element =
        this.rows.get(key) ?? h('tr', {}, ...columns.map((each) => h('td', { class: each.class ?? '' })));
      columns.forEach(({ show, value }, position) =>
        fill(element.cells[position], ...[show ? show(row) : String(value(row) ?? '')].flat()),
      );
      rows.set(key, element);
    }
    this.rows = rows;
    const elements = [...rows.values()];
    const place = (row: HTMLTableRowElement): number =>
      row.isConnected ? row.sectionRowIndex : this.page.total;
    arrange(this.body, keepsOrder ? elements.sort((a, b) => place(a) - place(b)) : elements);
    this.scroller.hidden = matches.length === 0;
    this.empty.hidden = matches.length > 0;
    fill(this.empty, this.page.items.length > 0 ? 'Nothing here matches the filter.' : empty);
    this.more.hidden = matches.length <= few;
    fill(this.more, this.showsAll ? 'Show fewer' : `Show all ${matches.length}`);
  }
}
