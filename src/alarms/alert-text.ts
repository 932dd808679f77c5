import { toSeconds } from '../util/time';
import type { AlarmStatus } from './status';

type Described = Pick<
  AlarmStatus,
  'name' | 'variable' | 'sample' | 'interval' | 'description' | 'annotations'
> & {
  readonly rising: number | bigint;
  readonly falling: number | bigint;
};

/** What is sampled, in words. */
export function describeSample({
  variable,
  sample,
  interval,
}: Pick<Described, 'variable' | 'sample' | 'interval'>): string {
  if (sample === 'absolute') return variable;
  return `the change ${sample === 'rate' ? 'per second' : `over ${toSeconds(interval)} s`} in ${variable}`;
}

/** An alert reads the same whether Prometheus or the probe sends it. */
export function annotationsOf(alarm: Described): Record<string, string> {
  const { name, description, rising, falling, annotations } = alarm;
  return {
    summary: description || `${name} is active.`,
    description: `Raised when ${describeSample(alarm)} reached ${rising}. Clears at ${falling}.`,
    ...annotations,
  };
}
