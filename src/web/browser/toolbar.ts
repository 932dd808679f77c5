import type { SourceOverview, SourceSummary } from '../../overview/model';
import { button, fill, h } from './dom';
import { goTo, LOOK_BACK, NO_PERIOD, NOTHING_OPEN, type Place } from './place';

const THEME_KEY = 'rmon-exporter-theme';
const WINDOWS: readonly (readonly [string, string])[] = [
  ['recent', 'Now'],
  ['hour', '1 h'],
  ['day', '24 h'],
  ['total', 'Since start'],
];

/** A browser may refuse storage, above all to a file. The choice then lasts for the visit. */
function remembered(theme?: string): string | null {
  try {
    if (theme) localStorage.setItem(THEME_KEY, theme);
    return localStorage.getItem(THEME_KEY);
  } catch {
    return null;
  }
}

export class Toolbar {
  readonly element: HTMLElement;
  readonly filter = h('input', {
    type: 'search',
    placeholder: 'Filter',
    'aria-label': 'Filter tables',
  });
  paused = false;
  private readonly source = h('select', { 'aria-label': 'Source' });
  private readonly windows = WINDOWS.map(([window, label]) =>
    button(label, () => goTo({ ...NO_PERIOD, ...(LOOK_BACK.has(window) && NOTHING_OPEN), window })),
  );
  private readonly periods = h(
    'span',
    { class: 'segments', role: 'group', 'aria-label': 'Period' },
    ...this.windows,
  );
  private readonly pause = button('Pause', () => this.togglePause());
  private readonly theme = button('', () => this.toggleTheme(), { class: 'theme' });

  constructor(private readonly redraw: () => void) {
    const prefersDark = matchMedia('(prefers-color-scheme: dark)');
    const follow = (): void => this.setTheme(remembered() ?? (prefersDark.matches ? 'dark' : 'light'));
    follow();
    prefersDark.addEventListener('change', () => {
      follow();
      redraw();
    });
    this.filter.addEventListener('input', redraw);
    this.source.addEventListener('change', () =>
      goTo({ ...NO_PERIOD, ...NOTHING_OPEN, source: this.source.value }),
    );
    this.element = h(
      'header',
      { class: 'toolbar' },
      h(
        'div',
        {},
        h('h1', {}, 'rmon-exporter'),
        this.source,
        this.periods,
        this.filter,
        this.pause,
        this.theme,
      ),
    );
  }

  update(sources: readonly SourceSummary[], shown: SourceOverview, place: Place): void {
    const chosen = LOOK_BACK.has(place.window) ? place.window : shown.window;
    const hasPeriod = Boolean(place.incident ?? place.from ?? place.to);
    fill(this.source, ...sources.map(({ name }) => h('option', { value: name }, name)));
    if (this.source.value !== shown.name) this.source.value = shown.name;
    this.periods.hidden = this.pause.hidden = !shown.live;
    WINDOWS.forEach(([window], position) =>
      this.windows[position].setAttribute('aria-pressed', String(window === chosen && !hasPeriod)),
    );
  }

  private togglePause(): void {
    this.paused = !this.paused;
    this.pause.textContent = this.paused ? 'Resume' : 'Pause';
  }

  private toggleTheme(): void {
    const theme = document.documentElement.dataset.theme === 'dark' ? 'light' : 'dark';
    remembered(theme);
    this.setTheme(theme);
    this.redraw();
  }

  private setTheme(theme: string): void {
    document.documentElement.dataset.theme = theme;
    this.theme.textContent = theme === 'dark' ? 'Light' : 'Dark';
    this.theme.title = `Switch to the ${this.theme.textContent.toLowerCase()} theme`;
  }
}
