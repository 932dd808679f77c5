import type { Report } from '../../overview/model';
import { fill, h } from './dom';
import { apiFeed, reportFeed } from './feed';
import { currentPlace } from './place';
import { Toolbar } from './toolbar';
import { type Figures, View } from './view';

const REFRESH_MS = 2000;

const embedded = document.getElementById('report')?.textContent;
const feed = embedded ? reportFeed(JSON.parse(embedded) as Report) : apiFeed;
const toolbar = new Toolbar(draw);
const view = new View(feed.isReport);
const trouble = h('p', { class: 'trouble', role: 'alert' });
let figures: Figures | undefined;
let loads = 0;

function draw(): void {
  if (figures) view.draw(figures, toolbar.filter.value);
}

async function load(): Promise<void> {
  const turn = ++loads;
  const place = currentPlace();
  try {
    const sources = await feed.sources();
    const { name, live } = sources.find((source) => source.name === place.source) ?? sources[0];
    const window = live && place.window !== 'total' ? 'recent' : 'total';
    const overview = await feed.overview(name, window);
    const drillDown = place.application
      ? await feed.drillDown(name, window, place.application, place.server)
      : undefined;
    // An answer must not overtake that to a later click.
    if (turn !== loads) return;
    figures = { overview, place, drillDown };
    toolbar.update(sources, overview.sources[0]);
    fill(trouble);
    draw();
  } catch (error) {
    const reason = error instanceof Error ? error.message : String(error);
    if (turn === loads) fill(trouble, `These figures could not be refreshed (${reason}). Trying again.`);
  }
}

async function refresh(): Promise<void> {
  const isSettled = figures?.overview.sources[0].live === false && !trouble.textContent;
  if (!figures || !(toolbar.paused || document.hidden || isSettled)) await load();
  if (!feed.isReport) setTimeout(() => void refresh(), REFRESH_MS);
}

document.body.append(toolbar.element, trouble, view.element);
addEventListener('hashchange', () => void load());
void refresh();
