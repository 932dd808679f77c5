import { type Family, familyGroup } from '../../metrics/family';

export type DropReason = 'not_sampled' | 'rate_limited' | 'queue_full' | 'export_failed';

export interface SpanStatistics {
  delivered: number;
  readonly dropped: Record<DropReason, number>;
}

export interface SpanHealth {
  /** Undefined while spans are off. */
  readonly statistics: SpanStatistics | undefined;
}

const { counter } = familyGroup<SpanHealth>('otlp');

export const spanFamilies: Family<SpanHealth>[] = [
  counter({
    name: 'rmon_otlp_delivered_spans_total',
    help: 'Spans in the requests that the collector took.',
    collect: ({ statistics }, emit) => statistics && emit(statistics.delivered),
  }),
  counter({
    name: 'rmon_otlp_dropped_spans_total',
    help: 'Slow and failed transactions whose span was not delivered: not_sampled, rate_limited, queue_full or export_failed.',
    labels: ['reason'],
    collect({ statistics }, emit) {
      for (const [reason, count] of Object.entries(statistics?.dropped ?? {})) emit(count, [reason]);
    },
  }),
];
