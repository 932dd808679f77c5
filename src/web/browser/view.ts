import { formatBitRate, formatDelay, formatSpan, REDACTED } from '../../overview/format';
import type { AccountSeconds, DrillDown, History, Overview, SourceOverview } from '../../overview/model';
import { accountSummary } from './account';
import { formatTime, periodInWords, shown } from './cells';
import { Chart, type Line } from './chart';
import { button, fill, h, sideBySide } from './dom';
import { DrillDownPanel } from './drill-down';
import { keyFigures } from './key-figures';
import { DependencyMap } from './map';
import { goTo, LOOK_BACK, NO_PERIOD, NOTHING_OPEN, type Place } from './place';
import { tables } from './tables';
import { pastVerdict, verdict } from './verdict';

export interface Figures {
  readonly overview: Overview;
  readonly place: Place;
  readonly drillDown: DrillDown | undefined;
  /** Of a past period, or why there are none. */
  readonly past: History | Error | undefined;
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

function charts(choosePeriod: boolean): Chart[] {
  const throughput: Line = {
    label: 'Both directions',
    colour: 'volume',
    values: (each) => each.bytes_per_second.map((rate) => rate * 8),
  };
  const delays: Line[] = [
    { label: 'Network', colour: 'network', values: (each) => each.network_mean_seconds },
    { label: 'Server', colour: 'server', values: (each) => each.server_mean_seconds },
    { label: 'Client', colour: 'client', values: (each) => each.client_mean_seconds },
  ];
  return [
    new Chart('Throughput', [throughput], (bits) => formatBitRate(bits / 8), choosePeriod),
    new Chart('Mean delay', delays, formatDelay, choosePeriod),
  ];
}

function leavePast(): void {
  goTo({ ...NO_PERIOD, ...NOTHING_OPEN, window: undefined });
}

/** All below the toolbar. */
export class View {
  readonly element: HTMLElement;
  private readonly redacted = h('p', { class: 'note' }, REDACTED);
  private readonly periodTitle = h('h2');
  private readonly back = button('', leavePast);
  private readonly period = h('header', { class: 'period' }, this.periodTitle, this.back);
  private readonly verdict = h('section', { class: 'verdict', 'aria-label': 'Findings' });
  private readonly map = new DependencyMap();
  private readonly figures = h('dl', { class: 'card figures' });
  private readonly account = h('section', { class: 'card summary', 'aria-label': 'Where the time went' });
  private readonly footer = h('footer');
  private readonly drillDown = new DrillDownPanel();
  private readonly charts: Chart[];
  private readonly details: HTMLElement;
  /** What is not kept for past periods. */
  private readonly presentOnly: HTMLElement[];
  private shownPeriod: string | undefined = undefined;

  constructor(private readonly isReport: boolean) {
    this.charts = charts(!isReport);
    const delays = h(
      'div',
      { class: 'stack' },
      tables.applications.element,
      this.drillDown.element,
      sideBySide(tables.servers, tables.clients),
      tables.operations.element,
    );
    const traffic = [
      sideBySide(tables.hosts, tables.conversations),
      sideBySide(tables.subnets, tables.protocols),
    ];
    const alarms = sideBySide(tables.alarms, tables.events);
    this.presentOnly = [delays, ...traffic, alarms];
    this.details = h(
      'div',
      { class: 'stack' },
      this.map.element,
      this.account,
      this.figures,
      sideBySide(...this.charts),
      tables.incidents.element,
      tables.pastApplications.element,
      delays,
      tables.transactions.element,
      ...traffic,
    );
    this.element = h(
      'main',
      { class: 'stack', hidden: '' },
      this.redacted,
      this.period,
      this.verdict,
      this.details,
      alarms,
      this.footer,
    );
  }

  draw(figures: Figures, filter: string): void {
    const { overview, place, past } = figures;
    const [source] = overview.sources;
    Object.assign(shown, {
      slowAfter: source.slow_after_seconds,
      bytes: source.bytes,
      isUtc: source.kind === 'file',
    });
    document.title = `${source.name} · rmon-exporter`;
    this.element.hidden = false;
    this.redacted.hidden = !overview.redacted;
    this.details.hidden = source.frames === 0 || past instanceof Error;
    for (const element of this.presentOnly) element.hidden = Boolean(past);
    this.period.hidden = tables.pastApplications.element.hidden = !past;
    fill(this.back, source.live ? 'Back to now' : 'Back to the whole capture');
    this.scrollToNewPeriod(place);
    if (past instanceof Error) {
      fill(this.periodTitle, 'Looking back');
      fill(this.verdict, h('p', { class: 'warning' }, `This period cannot be shown: ${past.message}.`));
    } else if (past) {
      this.drawPast(source, past, place, filter);
    } else {
      this.drawPresent(figures, filter);
    }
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

  private scrollToNewPeriod({ incident, from, to }: Place): void {
    const period = `${incident} ${from} ${to}`;
    if (period !== (this.shownPeriod ?? period)) scrollTo(0, 0);
    this.shownPeriod = period;
  }

  private drawAccount(account: AccountSeconds | null, period: string): void {
    this.account.hidden = !account;
    if (account) fill(this.account, ...accountSummary(account, period));
  }

  private drawPresent({ overview, place, drillDown }: Figures, filter: string): void {
    const [source] = overview.sources;
    const whole = source.live ? 'since start' : '';
    const period = source.window === 'recent' ? 'last 30–40 s' : whole;
    fill(this.verdict, ...verdict(source, overview.alarms.items));
    this.map.update(source.dependencies, source.findings.items, period, place.focus);
    this.drawAccount(source.account, period);
    fill(this.figures, ...keyFigures(source));
    for (const chart of this.charts) chart.update(source.timeline, source.live);
    tables.incidents.update(source.incidents, filter, source.live ? 'last 24 h' : '');
    tables.applications.update(source.applications, filter, period);
    tables.servers.update(source.servers, filter, period);
    tables.clients.update(source.clients, filter, period);
    tables.operations.update(source.operations, filter, period);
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
    this.drillDown.draw(place, drillDown, filter);
  }

  private drawPast(source: SourceOverview, past: History, place: Place, filter: string): void {
    const { start_timestamp_seconds: start, end_timestamp_seconds: end } = past;
    const minutes = start === null ? '' : periodInWords(start, end);
    const incident = place.incident ? past.incidents.items[0] : undefined;
    const period = incident
      ? periodInWords(incident.start_timestamp_seconds, incident.end_timestamp_seconds)
      : minutes;
    fill(this.periodTitle, [incident ? 'Incident' : 'Looking back', period].filter(Boolean).join(': '));
    fill(this.verdict, ...pastVerdict(past));
    this.map.update(past.dependencies, past.incidents.items, 'its worst 40 s', place.focus);
    this.drawAccount(past.account, minutes);
    fill(this.figures, ...keyFigures(source, past));
    const from = incident?.start_timestamp_seconds ?? start ?? 0;
    const shaded =
      LOOK_BACK.has(place.window) && !incident && !place.from
        ? []
        : [from, incident?.end_timestamp_seconds ?? end ?? 0];
    const { timeline } = source;
    const isFinerKept =
      (timeline.start_timestamp_seconds ?? Infinity) <= from + 1 && timeline.step_seconds < 60;
    for (const chart of this.charts) chart.update(isFinerKept ? timeline : past.timeline, false, shaded);
    tables.incidents.update(past.incidents, filter, 'in this period');
    tables.pastApplications.update(past.applications, filter, minutes);
    tables.transactions.update(past.transactions, filter, 'examples from incidents');
  }
}
