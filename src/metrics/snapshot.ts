import type { Histogram } from '../store/histogram';
import type { Micros } from '../util/time';
import type { FamilyInfo } from './family';

/** For outputs, which know the tables only through snapshots. */
export type { Histogram };
export { Exponential } from '../store/histogram-exponential';

export interface Series {
  readonly labels: readonly string[];
  readonly value: number | Histogram;
  /** A calendar time; 0 when the series has counted since the start of the process. */
  readonly startTime: Micros;
}

export interface FamilySnapshot {
  readonly family: FamilyInfo;
  readonly series: readonly Series[];
}

/** Every value as of one instant. It shares nothing that changes with the tables. */
export type Snapshot = readonly FamilySnapshot[];
