import { toNumber } from './prometheus';

type Labels = Record<string, string>;

const SAMPLE = /^([\w:]+)(?:\{((?:[^"}]|"(?:[^"\\]|\\.)*")*)\})? (\S+)/;
const LABEL = /(\w+)="((?:[^"\\]|\\.)*)"/g;

function parseSample(line: string) {
  const [, name, labelText = '', value] = SAMPLE.exec(line) ?? [];
  if (!name) throw new Error(`not a sample: ${line}`);
  const labels: Labels = {};
  for (const [, key, escaped] of labelText.matchAll(LABEL)) {
    labels[key] = escaped.replace(/\\(.)/g, (_, character) => (character === 'n' ? '\n' : character));
  }
  return { name, labels, value: toNumber(value) };
}

/** Exposition text, parsed. */
export class Scrape {
  readonly samples: ReturnType<typeof parseSample>[];

  constructor(readonly text: string) {
    this.samples = text
      .split('\n')
      .filter((line) => line && !line.startsWith('#'))
      .map(parseSample);
  }

  /** The samples of this name that have at least these labels. */
  select(name: string, labels: Labels = {}) {
    return this.samples.filter(
      (sample) =>
        sample.name === name && Object.entries(labels).every(([key, value]) => sample.labels[key] === value),
    );
  }

  /** Their sum, or undefined if there are none. */
  sum(name: string, labels: Labels = {}) {
    const samples = this.select(name, labels);
    return samples.length > 0 ? samples.reduce((total, { value }) => total + value, 0) : undefined;
  }
}
