import type { DrillDown } from '../../overview/model';
import { button, fill, h, sideBySide } from './dom';
import { goTo, type Place } from './place';
import { tables } from './tables';

/** What opens under an application, or under one of its servers. */
export class DrillDownPanel {
  readonly element: HTMLElement;
  private readonly title = h('h2', { tabindex: '-1' });
  private readonly allServers = button('All servers', () => goTo({ server: undefined }));
  private opened: string | undefined = undefined;

  constructor() {
    this.element = h(
      'section',
      { class: 'drill', 'aria-label': 'Application' },
      h(
        'header',
        {},
        this.title,
        this.allServers,
        button('Close', () => this.close()),
      ),
      h('div', { class: 'stack' }, sideBySide(tables.applicationServers, tables.pairs), tables.calls.element),
    );
    this.element.addEventListener('keydown', ({ key }) => key === 'Escape' && this.close());
  }

  draw({ application, server }: Place, drillDown: DrillDown | undefined, filter: string): void {
    const opened = drillDown ? `${application} ${server}` : '';
    const hasMoved = this.opened !== undefined && opened !== this.opened;
    this.opened = opened;
    this.element.hidden = !drillDown;
    if (!drillDown) return;
    this.allServers.hidden = !server;
    fill(this.title, server ? `${application} on ${server}` : application);
    fill(tables.applicationServers.heading, 'Servers');
    fill(tables.pairs.heading, server ? `Clients of ${server}` : 'Their clients');
    fill(tables.calls.heading, `What ${server} calls`);
    // The filter that found the application would hide every row here, as none names it.
    const within = application?.toLowerCase().includes(filter.trim().toLowerCase()) ? '' : filter;
    tables.applicationServers.update(drillDown.servers, within);
    tables.pairs.update(drillDown.pairs, within);
    tables.calls.element.hidden = !drillDown.calls;
    if (drillDown.calls) tables.calls.update(drillDown.calls, '');
    if (!hasMoved) return;
    this.title.focus({ preventScroll: true });
    this.element.scrollIntoView({ block: 'nearest' });
  }

  private close(): void {
    tables.applications.element.querySelector<HTMLElement>('a[aria-current=true]')?.focus();
    goTo({ application: undefined, server: undefined });
  }
}
