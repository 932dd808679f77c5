import type { Report, SourceSummary } from '../../overview/model';
import { fill, h } from './dom';
import { apiFeed, reportFeed } from './feed';
import { currentPlace, isPast, LOOK_BACK, type Place } from './place';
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

async function loadPast(
  source: SourceSummary,
  { window, incident, from, to }: Place,
): Promise<Figures['past']> {
  const now = (source.start_timestamp_seconds ?? 0) + source.duration_seconds;
  const since = String(Math.max(0, Math.floor(now - (LOOK_BACK.get(window) ?? 0))));
  const period = incident ? { incident } : (from ?? to) ? { from, to } : { from: since };
  // A link may outlive its incident, and the rest of the page must still work.
  return feed.history(source.name, period).catch((error: Error) => error);
}

async function load(): Promise<void> {
  const turn = ++loads;
  const place = currentPlace();
  try {
    const sources = await feed.sources();
    const source = sources.find(({ name }) => name === place.source) ?? sources[0];
    const { name, live } = source;
    const window = live && place.window !== 'total' ? 'recent' : 'total';
    const overview = await feed.overview(name, window);
    const drillDown = place.application
      ? await feed.drillDown(name, window, place.application, place.server)
      : undefined;
    const past = isPast(place) ? await loadPast(source, place) : undefined;
    // An answer must not overtake that to a later click.
    if (turn !== loads) return;
    figures = { overview, place, drillDown, past };
    toolbar.update(sources, overview.sources[0], place);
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
