import { type Family, familyGroup } from '../metrics/family';

export interface OtlpStatistics {
  deliveredExports: number;
  failedExports: number;
  deliveredPoints: number;
  /** Seconds since 1970; 0 before the first. */
  lastSuccess: number;
}

export interface OtlpHealth {
  /** Undefined while OTLP is off. */
  readonly statistics: OtlpStatistics | undefined;
}

const { counter, gauge } = familyGroup<OtlpHealth>('otlp');

export const otlpFamilies: Family<OtlpHealth>[] = [
  counter({
    name: 'rmon_otlp_exports_total',
    help: 'OTLP exports, by whether the collector took every request (success) or not (failure).',
    labels: ['result'],
    collect({ statistics }, emit) {
      if (!statistics) return;
      emit(statistics.deliveredExports, ['success']);
      emit(statistics.failedExports, ['failure']);
    },
  }),
  counter({
    name: 'rmon_otlp_delivered_points_total',
    help: 'Data points in the requests that the collector took.',
    collect: ({ statistics }, emit) => statistics && emit(statistics.deliveredPoints),
  }),
  gauge({
    name: 'rmon_otlp_last_success_timestamp_seconds',
    help: 'When an OTLP export was last delivered whole, or 0.',
    collect: ({ statistics }, emit) => statistics && emit(statistics.lastSuccess),
  }),
];
