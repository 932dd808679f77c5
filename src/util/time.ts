/** Every time and duration inside the probe is in microseconds; fractions keep nanoseconds. */
export type Micros = number;

export const enum Time {
  Millisecond = 1_000,
  /** The unit of SNMP's TimeTicks. */
  Tick = 10_000,
  Second = 1_000_000,
  Minute = 60_000_000,
  Hour = 3_600_000_000,
  Day = 86_400_000_000,
}

export function toSeconds(duration: Micros): number {
  return duration / Time.Second;
}

export function toMilliseconds(duration: Micros): number {
  return duration / Time.Millisecond;
}

export function toTicks(duration: Micros): number {
  return Math.floor(duration / Time.Tick);
}
