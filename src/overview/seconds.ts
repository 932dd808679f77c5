import { type Micros, Time } from '../util/time';

/** To the nanosecond, which keeps floating-point dust out of the JSON. */
export function inSeconds(duration: Micros): number {
  return Math.round(duration * 1000) / (1000 * Time.Second);
}

/** A calendar time, to the microsecond. */
export function timestampSeconds(wallTime: Micros): number {
  return Math.round(wallTime) / Time.Second;
}
