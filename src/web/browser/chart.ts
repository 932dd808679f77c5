import uPlot from 'uplot';
import { ABSENT } from '../../overview/format';
import type { Timeline } from '../../overview/model';
import { formatTime } from './cells';
import { fill, h } from './dom';
import { goTo, NO_PERIOD, NOTHING_OPEN } from './place';

export interface Line {
  readonly label: string;
  /** The name of a colour in the style sheet. */
  readonly colour: string;
  readonly values: (timeline: Timeline) => readonly (number | null)[];
}

const HEIGHT = 150;
const FONT = '11px system-ui, sans-serif';
/** A young probe's few points do not stretch over the whole width. */
const LEAST_LIVE_SECONDS = 60;
const DAY_SECONDS = 86_400;

/** Read at each drawing, so that the chart follows the theme. */
function colour(name: string, opacity = ''): () => string {
  return () => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim() + opacity;
}

/** A value with a gap on both sides makes no line, so it gets a dot. */
function lonePoints({ data }: uPlot, line: number): number[] {
  const has = (step: number): boolean => typeof data[line][step] === 'number';
  return Array.from(data[0], (_, step) => step).filter(
    (step) => has(step) && !has(step - 1) && !has(step + 1),
  );
}

function choosePeriod(plot: uPlot): void {
  const { left, width } = plot.select;
  const [from, to] = [left, left + width].map((pixel) =>
    String(Math.max(0, Math.round(plot.posToVal(pixel, 'x')))),
  );
  plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
  if (width > 0) goTo({ ...NO_PERIOD, ...NOTHING_OPEN, from, to });
}

export class Chart {
  readonly element: HTMLElement;
  private readonly plot: uPlot;
  private readonly legend = h('span', { class: 'note legend' });
  private leastSeconds = 0;
  private shaded: readonly number[] = [];

  constructor(
    title: string,
    private readonly lines: readonly Line[],
    private readonly format: (value: number) => string,
    private readonly choosesPeriod: boolean,
  ) {
    const area = h('div', { class: 'plot', role: 'img', 'aria-label': `${title} over time` });
    this.element = h('section', { class: 'card' }, h('header', {}, h('h2', {}, title), this.legend), area);
    this.plot = new uPlot(this.options(), [[], ...lines.map(() => [])], area);
    new ResizeObserver(([{ contentRect }]) => {
      if (contentRect.width > 0) this.plot.setSize({ width: Math.floor(contentRect.width), height: HEIGHT });
    }).observe(area);
  }

  /** `shaded` is the start and end of the period on show, if it is a past one. */
  update(timeline: Timeline, isLive: boolean, shaded: readonly number[] = []): void {
    this.shaded = shaded;
    const start = timeline.start_timestamp_seconds ?? 0;
    const times = timeline.bytes_per_second.map((_, step) => start + step * timeline.step_seconds);
    this.leastSeconds = isLive ? LEAST_LIVE_SECONDS : 1;
    this.plot.setData([times, ...this.lines.map(({ values }) => [...values(timeline)])]);
    this.drawLegend(this.plot);
  }

  private drawLegend({ cursor: { idx }, data }: uPlot): void {
    const isPointed = typeof idx === 'number' && idx < data[0].length;
    const entries = this.lines.map(({ label, colour: name }, line) => {
      const value = isPointed ? data[line + 1][idx] : undefined;
      const figure = typeof value === 'number' ? this.format(value) : ABSENT;
      return h('span', {}, h('i', { class: name }), isPointed ? `${label} ${figure}` : label);
    });
    fill(this.legend, isPointed && h('span', {}, formatTime(data[0][idx]).slice(-8)), ...entries);
  }

  private shade(plot: uPlot): void {
    if (this.shaded.length === 0) return;
    const { ctx, bbox } = plot;
    const [from, to] = this.shaded.map((time) =>
      Math.min(Math.max(plot.valToPos(time, 'x', true), bbox.left), bbox.left + bbox.width),
    );
    ctx.save();
    ctx.fillStyle = colour('text', '18')();
    ctx.fillRect(from, bbox.top, Math.max(2, to - from), bbox.height);
    ctx.restore();
  }

  private options(): uPlot.Options {
    const axis = { stroke: colour('quiet'), font: FONT, ticks: { show: false } };
    const timeLabel = (time: number, step: number): string =>
      formatTime(time).slice(...(step >= DAY_SECONDS ? [0, 10] : step >= 60 ? [-8, -3] : [-8]));
    return {
      width: 300,
      height: HEIGHT,
      padding: [8, 24, 0, 0],
      legend: { show: false },
      cursor: {
        y: false,
        drag: { x: this.choosesPeriod, setScale: false, dist: 8 },
        sync: { key: 'time', filters: { pub: (event) => event === 'mousemove' } },
      },
      hooks: {
        setCursor: [(plot) => this.drawLegend(plot)],
        drawClear: [(plot) => this.shade(plot)],
        setSelect: [choosePeriod],
      },
      scales: {
        x: {
          time: false,
          range: ({ data: [times] }) => {
            const last = times[times.length - 1] ?? 0;
            return [Math.min(times[0] ?? 0, last - this.leastSeconds), last];
          },
        },
        y: { range: (_, __, most) => [0, most ? most * 1.1 : 1] },
      },
      axes: [
        {
          ...axis,
          size: 26,
          space: 80,
          grid: { show: false },
          incrs: [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600, 10_800, 21_600].concat(
            [1, 2, 7, 30, 365, 3650].map((days) => days * DAY_SECONDS),
          ),
          values: (_, times, __, ___, step) => times.map((time) => timeLabel(time, step)),
        },
        {
          ...axis,
          size: 72,
          grid: { stroke: colour('line'), width: 1 },
          values: (_, values) => values.map(this.format),
        },
      ],
      series: [
        {},
        ...this.lines.map(({ colour: name }) => ({
          stroke: colour(name),
          fill: colour(name, '22'),
          width: 1.5,
          points: { show: true, size: 5, fill: colour(name), filter: lonePoints },
        })),
      ],
    };
  }
}
