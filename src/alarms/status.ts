import type { SampleType } from '../config/sections/alarms';
import type { Micros } from '../util/time';
import type { Crossing } from './sampling/hysteresis';

/** An alarm as reports show it. Values are exact, so JSON needs them converted. */
export interface AlarmStatus {
  readonly name: string;
  readonly description: string;
  /** The variable or formula, as it was written. */
  readonly variable: string;
  readonly sample: SampleType;
  readonly interval: Micros;
  readonly rising: bigint;
  readonly falling: bigint;
  /** From a rising event until the falling one. */
  readonly active: boolean;
  /** The calendar time of the latest event. */
  readonly changedAt?: Micros;
  /** The latest sample. Undefined before the first, and after one that failed. */
  readonly value?: bigint;
  /** Why the latest sample failed, if it did. */
  readonly failure?: string;
  readonly failedSamples: number;
  readonly events: Readonly<Record<Crossing, number>>;
  readonly labels: Readonly<Record<string, string>>;
  readonly annotations: Readonly<Record<string, string>>;
}

export interface AlarmEvent {
  /** From 1, so a log that starts later has lost its oldest events. */
  readonly serial: number;
  /** Calendar time. */
  readonly time: Micros;
  readonly alarm: string;
  readonly crossing: Crossing;
  readonly value: bigint;
  readonly threshold: bigint;
  readonly description: string;
  /** The event in one sentence. */
  readonly summary: string;
}

export interface AlarmReader {
  readonly alarms: readonly AlarmStatus[];
  /** The latest events of all alarms, oldest first. */
  readonly alarmEvents: readonly AlarmEvent[];
}
