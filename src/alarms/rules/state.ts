import type { AlarmConfig } from '../../config/sections/alarms';
import { Time, toSeconds } from '../../util/time';

/**
 * `Hysteresis` in PromQL: an expression for the series `state`, from itself and the series `sample`. It is 1
 * while active, -1 while a start above the rising threshold is being ignored, and else 0.
 */
export function stateExpression(
  sample: string,
  state: string,
  { rising, falling, startup, interval }: AlarmConfig,
): string {
  // A series with no sample for this long is forgotten, or a probe that was retired would alert for ever.
  const memory = `${toSeconds(Math.max(Time.Hour, 10 * interval))}s`;
  const before = `last_over_time(${state}[${memory}])`;
  const hasRisen = `(${sample} >= bool ${rising})`;
  return [
    ...(startup === 'falling' ? [`(0 - ${hasRisen} == -1 unless ${before} >= 0)`] : []),
    `${hasRisen} == 1`,
    `(${sample} > bool ${falling}) == 0`,
    `(clamp_min(${before}, 0) and ${sample})`,
    hasRisen,
    `(${before} and last_over_time(${sample}[${memory}]))`,
  ].join('\nor ');
}
