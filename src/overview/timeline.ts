import { TimelineField, type TimelineRecorder } from '../tables/response-time/statistics/timeline';
import { Time } from '../util/time';
import type { Timeline } from './model';

/** The open second counts only once the source has ended, as it would show too low a rate. */
export function stepsOf(
  timeline: TimelineRecorder,
  hasEnded: boolean,
): Omit<Timeline, 'start_timestamp_seconds'> & { readonly seconds: number } {
  const { stepSeconds } = timeline;
  const seconds = timeline.seconds + (hasEnded ? 1 : 0);
  const steps = Array.from({ length: Math.ceil(seconds / stepSeconds) }, (_, step) => step);
  const rate = (field: TimelineField): number[] =>
    steps.map((step) => timeline.sum(step, field) / Math.min(stepSeconds, seconds - step * stepSeconds));
  const mean = (field: TimelineField): (number | null)[] =>
    steps.map((step) => {
      const count = timeline.sum(step, TimelineField.Timed);
      return count > 0 ? Math.round(timeline.sum(step, field) / count) / Time.Second : null;
    });
  return {
    seconds,
    step_seconds: stepSeconds,
    bytes_per_second: rate(TimelineField.Bytes),
    frames_per_second: rate(TimelineField.Frames),
    network_mean_seconds: mean(TimelineField.NetworkSum),
    server_mean_seconds: mean(TimelineField.ServerSum),
    client_mean_seconds: mean(TimelineField.ClientSum),
  };
}
