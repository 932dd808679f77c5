import { LinkCounter } from '../records/link-counts';
import { Time, toSeconds } from '../util/time';
import { formatBytes, formatShare, formatSpan, listed, plural } from './format';
import type { SourceView } from './listing';
import type { SourceSummary, Timeline, Warning } from './model';
import { timestampSeconds } from './seconds';
import { outgrownLimits } from './talkers';
import { stepsOf } from './timeline';
import { undecodedMessage } from './undecoded';

function warningsOf({ source, activity }: SourceView, frames: number): Warning[] {
  const { status } = source;
  const { duplicateFrames: duplicates, clockSteps } = source.meterCounts;
  const dropped = status.droppedFrames ?? 0;
  const unseen = activity.unseenBytes;
  const limits = outgrownLimits(source);
  // A series budget is meant to turn keys away, and the views do not read from one.
  const full = source
    .usage()
    .filter(({ name, capacity }) => capacity > 0 && !name.endsWith('_series'))
    .filter(({ evictions, refusals }) => evictions + refusals > 0);
  const lastDrop =
    activity.droppedAt === undefined || source.kind === 'file'
      ? ''
      : `, the latest ${formatSpan(Math.ceil(toSeconds(source.clock.now - activity.droppedAt + 1)))} ago`;
  const messages: Record<string, string | false> = {
    link_down: source.kind === 'interface' && !status.up && 'The link is down.',
    incomplete_capture: status.incomplete ?? false,
    dropped_frames:
      dropped > 0 &&
      `Capture has lost ${plural(dropped, 'frame')} (${formatShare(dropped, frames + dropped)})${lastDrop}, so counts are too low. Use a larger capture buffer or a filter.`,
    unseen_bytes:
      unseen > Number(source.link.total(LinkCounter.Octets)) / 1000 &&
      `${formatBytes(unseen)} of TCP data was acknowledged but never seen, so packets are lost before the probe. Is the mirror port overloaded?`,
    undecoded_frames: undecodedMessage(source.meterCounts, frames),
    duplicate_frames:
      duplicates > Math.max(10, frames / 100) &&
      `${formatShare(duplicates, frames)} of the frames are second copies, from a mirror port that sends both ingress and egress or from capturing at two points. They count as traffic only.`,
    clock_steps:
      clockSteps > 0 &&
      `The timestamps make ${plural(clockSteps, 'jump')}, so lengths and rates are unreliable.`,
    partial_talkers:
      limits.length > 0 &&
      `The figures of top talkers may be too low, as rows were evicted. Raise ${listed(limits)}.`,
    tables_full:
      full.length > 0 &&
      `Some rows did not fit in these tables: ${[...new Set(full.map(({ name }) => name))].join(', ')}.`,
  };
  return Object.entries(messages).flatMap(([code, message]) => (message ? { code, message } : []));
}

export function summaryOf(view: SourceView): SourceSummary {
  const { source } = view;
  const { link, status, clock } = source;
  const frames = Number(link.total(LinkCounter.Frames));
  const start = source.firstWallTime;
  return {
    name: source.name,
    index: source.index,
    kind: source.kind,
    live: !source.finished,
    start_timestamp_seconds: start === undefined ? null : timestampSeconds(start),
    duration_seconds:
      start === undefined ? 0 : Math.max(0, Math.round(clock.wallTime() - start)) / Time.Second,
    frames,
    bytes: Number(link.total(LinkCounter.Octets)),
    flows: source.meterCounts.flows,
    dropped_frames: status.droppedFrames ?? null,
    speed_bytes_per_second: status.speedBitsPerSecond ? status.speedBitsPerSecond / 8 : null,
    warnings: warningsOf(view, frames),
  };
}

export function timelineOf({ source, activity }: SourceView): Timeline {
  const { seconds, ...steps } = stepsOf(
    activity.timeline,
    source.finished && source.link.total(LinkCounter.Frames) > 0,
  );
  const { secondBeganAt } = activity;
  // A live timeline is counted back from now, so it stays right after the system's clock is set.
  const start =
    source.kind === 'file' || secondBeganAt === undefined
      ? source.firstWallTime
      : source.clock.wallTime(secondBeganAt) - seconds * Time.Second;
  return { start_timestamp_seconds: start === undefined ? null : timestampSeconds(start), ...steps };
}
