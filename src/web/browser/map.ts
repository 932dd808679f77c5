import type { Point } from '@dagrejs/dagre';
import { formatCount, formatDelay, formatRate, formatShare } from '../../overview/format';
import type { DependencyRow, Finding, Page } from '../../overview/model';
import { delaySeconds } from '../../overview/parties';
import { drillDownLink } from './cells';
import { button, fill, h, svg } from './dom';
import { type Arrow, arrowsOf, choose, keyOf, LABEL, type Layout, layOut, NODE } from './map-layout';

const enum Arrows {
  Few = 12,
  Many = 40,
}

const ARROWHEAD = 7;

/** What a finding makes of the hosts that it names. */
const MARKS: Readonly<Record<Finding['cause'], string>> = {
  server: 'root cause',
  dependency: 'waited for',
  network: 'slow path',
  client: 'stalls',
  unknown: 'slow',
  failures: 'failing',
};

interface Mark {
  readonly tone: string;
  readonly words: string;
}

function markOf(address: string, findings: readonly Finding[]): Mark | undefined {
  const naming = findings.filter(({ addresses }) => addresses.includes(address));
  const own = naming.find(({ cause }) => cause !== 'dependency');
  if (own) return { tone: own.cause, words: MARKS[own.cause] };
  if (findings.some(({ waiting_addresses: waiting }) => waiting.includes(address)))
    return { tone: 'dependency', words: 'waits' };
  return naming.length > 0 ? { tone: 'dependency', words: MARKS.dependency } : undefined;
}

function placed(element: HTMLElement, { x, y }: Point, { width, height }: typeof NODE): HTMLElement {
  const box = { left: x - width / 2, top: y - height / 2, width, height };
  for (const [side, pixels] of Object.entries(box))
    element.style.setProperty(side, `${Math.round(pixels)}px`);
  return element;
}

function node(
  address: string,
  rows: readonly DependencyRow[],
  mark: Mark | undefined,
  isFocused: boolean,
): HTMLElement {
  const served = rows.find(({ server }) => server === address);
  const name =
    (served ? served.server_name : rows.find(({ client }) => client === address)!.client_name) ?? '';
  const isSubnet = address.includes('/');
  const application = served?.application ?? rows.find(({ client }) => client === address)!.application;
  return h(
    isSubnet ? 'div' : 'a',
    {
      class: `node ${isSubnet ? 'subnet' : ''} ${mark ? `marked ${mark.tone}` : ''} ${isFocused ? 'focus' : ''}`,
      title: `${address} ${name}`.trim(),
      ...(!isSubnet && { href: drillDownLink({ application, server: address }) }),
    },
    h('span', { class: 'address' }, address),
    h('span', { class: 'note' }, name || (isSubnet ? 'clients' : (served?.application ?? ''))),
    mark && h('span', { class: 'mark' }, mark.words),
  );
}

function figuresOf({ transactions_per_second: rate, account }: DependencyRow): string {
  return [formatRate(rate), account && formatDelay(delaySeconds(account))].filter(Boolean).join(' · ');
}

function troubleOf({ cause, slow, failed, transactions }: DependencyRow): string {
  if (cause === 'failures') return `${formatShare(failed, transactions)} failed`;
  return cause ? `${formatShare(slow, transactions)} slow: ${cause}` : '';
}

/** The line runs between the label's two rows of text. */
function label(arrow: Arrow): HTMLElement {
  const [first] = arrow;
  const title = arrow
    .map((row) => `${row.application}: ${figuresOf(row)} ${troubleOf(row)}`.trim())
    .join('\n');
  return h(
    'div',
    { class: `arrow-label ${first.cause ?? 'quiet'}`, title: `${first.client} to ${first.server}\n${title}` },
    h(
      'span',
      {},
      `${first.application}${arrow.length > 1 ? ` +${arrow.length - 1}` : ''} · ${figuresOf(first)}`,
    ),
    h('span', {}, troubleOf(first)),
  );
}

/** Level under its label and past other boxes, and curved in between. */
function line({ client, server, cause }: DependencyRow, layout: Layout, key: string): SVGElement {
  const [from, to] = [layout.nodes.get(client)!, layout.nodes.get(server)!];
  const { points, label: middle } = layout.arrows.get(key)!;
  const way = to.x >= from.x ? 1 : -1;
  let at = { x: from.x + (way * NODE.width) / 2, y: from.y };
  let path = `M${at.x},${at.y}`;
  const curveTo = (x: number, y: number): void => {
    path += `C${(at.x + x) / 2},${at.y} ${(at.x + x) / 2},${y} ${x},${y}`;
  };
  for (const { x, y } of client === server ? [middle] : points) {
    curveTo(x - (way * LABEL.width) / 2, y);
    at = { x: x + (way * LABEL.width) / 2, y };
    path += `H${at.x}`;
  }
  const heading = client === server ? -1 : way;
  const tip = to.x - (heading * NODE.width) / 2;
  curveTo(tip - heading * ARROWHEAD, to.y);
  return svg(
    'g',
    { class: cause ? `troubled ${cause}` : 'quiet' },
    svg('path', { d: path }),
    svg('path', { class: 'head', d: `M${tip},${to.y}l${-heading * ARROWHEAD},-4v8z` }),
  );
}

/** Who calls whom: servers, the subnets of their clients, and an arrow for each way that requests go. */
export class DependencyMap {
  readonly element: HTMLElement;
  private readonly note = h('span', { class: 'note' });
  private readonly picture = h('div', { class: 'map' });
  private readonly scroller = h('div', { class: 'scroller' }, this.picture);
  private readonly more = button('', () => this.toggle(), { class: 'more' });
  private layout: Layout | undefined = undefined;
  private focus: string | undefined = undefined;
  private blamed: string | undefined = undefined;
  private most = Arrows.Few;
  private redraw = (): void => {};

  constructor() {
    const title = 'Who depends on whom';
    this.element = h(
      'section',
      { class: 'card', 'aria-label': title },
      h('header', {}, h('h2', {}, title), this.note),
      this.scroller,
      this.more,
    );
  }

  update(
    page: Page<DependencyRow> | null,
    findings: readonly Finding[],
    period: string,
    focus?: string,
  ): void {
    this.redraw = () => this.update(page, findings, period, focus);
    this.element.hidden = !page?.items.length;
    if (!page?.items.length) return;
    const all = arrowsOf(page.items);
    const arrows = choose(all, this.most, focus, this.layout);
    const drawn = this.layout?.arrows;
    if (drawn?.size !== arrows.length || !arrows.every(([row]) => drawn.has(keyOf(row))))
      this.layout = layOut(arrows);
    this.draw(this.layout!, arrows, page.items, findings, focus);

    const count = arrows.flat().length;
    const part = count < page.total && `top ${count} of ${formatCount(page.total)}`;
    fill(this.note, [period, part].filter(Boolean).join(' · '));
    this.more.hidden = all.length <= Arrows.Few;
    fill(this.more, this.most === Arrows.Few ? 'Show more' : 'Show fewer');
    this.slideTo(findings.at(0)?.addresses[0]);
    if (focus && focus !== this.focus)
      (this.picture.querySelector('.focus') ?? this.element).scrollIntoView({
        block: 'center',
        inline: 'center',
      });
    this.focus = focus;
  }

  private draw(
    layout: Layout,
    arrows: readonly Arrow[],
    rows: readonly DependencyRow[],
    findings: readonly Finding[],
    focus: string | undefined,
  ): void {
    const size = { width: `${Math.ceil(layout.width)}px`, height: `${Math.ceil(layout.height)}px` };
    Object.assign(this.picture.style, size);
    fill(
      this.picture,
      // The troubled come first in the list, and must be drawn last to lie on top.
      svg(
        'svg',
        { ...size, 'aria-hidden': 'true' },
        ...arrows.toReversed().map(([row]) => line(row, layout, keyOf(row))),
      ),
      ...[...layout.nodes].map(([address, centre]) =>
        placed(node(address, rows, markOf(address, findings), address === focus), centre, NODE),
      ),
      ...arrows.map((arrow) => placed(label(arrow), layout.arrows.get(keyOf(arrow[0]))!.label, LABEL)),
    );
  }

  /** A narrow screen shows part of the map, which must be the part with the culprit. */
  private slideTo(blamed: string | undefined): void {
    const centre = this.layout!.nodes.get(blamed ?? '');
    const { scrollWidth, clientWidth } = this.scroller;
    if (centre && blamed !== this.blamed)
      this.scroller.scrollLeft = (centre.x / this.layout!.width) * scrollWidth - clientWidth / 2;
    this.blamed = blamed;
  }

  private toggle(): void {
    this.most = this.most === Arrows.Few ? Arrows.Many : Arrows.Few;
    this.redraw();
  }
}
