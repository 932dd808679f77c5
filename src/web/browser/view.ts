import { formatBitRate, formatDelay, formatSpan } from '../../overview/format';
import type { DrillDown, Overview, SourceOverview } from '../../overview/model';
import { accountSummary } from './account';
import { formatTime, shown } from './cells';
import { Chart } from './chart';
import { button, fill, h } from './dom';
import { keyFigures } from './key-figures';
import { goTo, type Place } from './place';
import { tables } from './tables';
import { verdict } from './verdict';

export interface Figures {
  readonly overview: Overview;
  readonly place: Place;
  readonly drillDown: DrillDown | undefined;
}

function sideBySide(...cards: { element: HTMLElement }[]): HTMLElement {
  return h('div', { class: 'side-by-side' }, ...cards.map(({ element }) => element));
}

function describe({
  live,
  start_timestamp_seconds: start,
  duration_seconds: duration,
}: SourceOverview): string {
  if (start === null) return '';
  const since = `${formatTime(start)}${shown.isUtc ? ' UTC' : ''}`;
  return live ? `Capturing since ${since}` : `Captured from ${since} for ${formatSpan(duration)}`;
}

/** All below the toolbar. */
export class View {
  readonly element: HTMLElement;
  private readonly verdict = h('section', { class: 'verdict', 'aria-label': 'Findings' });
  private readonly figures = h('dl', { class: 'card figures' });
  private readonly account = h('section', { class: 'card summary', 'aria-label': 'Where the time went' });
  private readonly footer = h('footer');
  private readonly charts = [
    new Chart(
      'Throughput',
      [
        {
          label: 'Both directions',
          colour: 'volume',
          values: (each) => each.bytes_per_second.map((rate) => rate * 8),
        },
      ],
      (bits) => formatBitRate(bits / 8),
    ),
    new Chart(
      'Mean delay',
      [
        { label: 'Network', colour: 'network', values: (each) => each.network_mean_seconds },
        { label: 'Server', colour: 'server', values: (each) => each.server_mean_seconds },
        { label: 'Client', colour: 'client', values: (each) => each.client_mean_seconds },
      ],
      formatDelay,
    ),
  ];
  private readonly drillTitle = h('h2', { tabindex: '-1' });
  private readonly allServers = button('All servers', () => goTo({ server: undefined }));
  private readonly drill = h(
    'section',
    { class: 'drill', 'aria-label': 'Application' },
    h(
      'header',
      {},
      this.drillTitle,
      this.allServers,
      button('Close', () => this.closeDrillDown()),
    ),
    sideBySide(tables.applicationServers, tables.pairs),
  );
  private readonly details: HTMLElement;
  private opened: string | undefined = undefined;

  constructor(private readonly isReport: boolean) {
    this.details = h(
      'div',
      { class: 'stack' },
      this.account,
      this.figures,
      sideBySide(...this.charts),
      tables.applications.element,
      this.drill,
      sideBySide(tables.servers, tables.clients),
      tables.transactions.element,
      sideBySide(tables.hosts, tables.conversations),
      sideBySide(tables.subnets, tables.protocols),
    );
    const alarms = sideBySide(tables.alarms, tables.events);
    this.element = h('main', { class: 'stack', hidden: '' }, this.verdict, this.details, alarms, this.footer);
    this.drill.addEventListener('keydown', ({ key }) => key === 'Escape' && this.closeDrillDown());
  }

  draw({ overview, place, drillDown }: Figures, filter: string): void {
    const [source] = overview.sources;
    Object.assign(shown, {
      slowAfter: source.slow_after_seconds,
      bytes: source.bytes,
      isUtc: source.kind === 'file',
    });
    const whole = source.live ? 'since start' : '';
    const period = source.window === 'recent' ? 'last 30–40 s' : whole;
    document.title = `${source.name} · rmon-exporter`;
    this.element.hidden = false;
    this.details.hidden = source.frames === 0;
    fill(this.verdict, ...verdict(source, overview.alarms.items));
    this.account.hidden = !source.account;
    if (source.account) fill(this.account, ...accountSummary(source.account, period));
    fill(this.figures, ...keyFigures(source));
    for (const chart of this.charts) chart.update(source.timeline, source.live);
    tables.applications.update(source.applications, filter, period);
    tables.servers.update(source.servers, filter, period);
    tables.clients.update(source.clients, filter, period);
    tables.transactions.update(
      source.transactions,
      filter,
      source.window === 'recent' ? 'the latest' : 'the slowest, and the latest failures',
    );
    tables.hosts.update(source.hosts, filter, whole);
    tables.conversations.update(source.conversations, filter, whole);
    tables.subnets.update(source.subnets, filter, whole);
    tables.protocols.update(source.protocols, filter, whole);
    tables.alarms.update(overview.alarms, filter);
    tables.events.update(overview.events, filter);
    this.drawDrillDown(place, drillDown, filter);
    const links = this.isReport
      ? []
      : [h('a', { href: 'metrics' }, 'Metrics'), h('a', { href: 'api/v1/' }, 'API')];
    fill(
      this.footer,
      h('span', {}, describe(source)),
      h('span', {}, `rmon-exporter ${overview.version}`),
      ...links,
    );
  }

  private drawDrillDown(
    { application, server }: Place,
    drillDown: DrillDown | undefined,
    filter: string,
  ): void {
    const opened = drillDown ? `${application} ${server}` : '';
    const hasMoved = this.opened !== undefined && opened !== this.opened;
    this.opened = opened;
    this.drill.hidden = !drillDown;
    if (!drillDown) return;
    this.allServers.hidden = !server;
    fill(this.drillTitle, server ? `${application} on ${server}` : application);
    fill(tables.applicationServers.heading, 'Servers');
    fill(tables.pairs.heading, server ? `Clients of ${server}` : 'Their clients');
    // The filter that found the application would hide every row here, as none names it.
    const within = application?.toLowerCase().includes(filter.trim().toLowerCase()) ? '' : filter;
    tables.applicationServers.update(drillDown.servers, within);
    tables.pairs.update(drillDown.pairs, within);
    if (!hasMoved) return;
    this.drillTitle.focus({ preventScroll: true });
    this.drill.scrollIntoView({ block: 'nearest' });
  }

  private closeDrillDown(): void {
    tables.applications.element.querySelector<HTMLElement>('a[aria-current=true]')?.focus();
    goTo({ application: undefined, server: undefined });
  }
}
