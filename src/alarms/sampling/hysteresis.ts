import type { StartupMode } from '../../config/sections/alarms';

export type Crossing = 'rising' | 'falling';

export interface Thresholds {
  readonly rising: bigint;
  readonly falling: bigint;
  readonly startup: StartupMode;
}

/** Decides which samples are events (RFC 2819, alarmRisingThreshold). rules/state.ts is the same in PromQL. */
export class Hysteresis {
  lastEvent?: Crossing;
  private zone?: Crossing | 'between';

  constructor(private readonly thresholds: Thresholds) {}

  take(value: bigint): Crossing | undefined {
    const { rising, falling, startup } = this.thresholds;
    const before = this.zone;
    // With equal thresholds, a sample that meets both has risen.
    const zone = (this.zone = value >= rising ? 'rising' : value <= falling ? 'falling' : 'between');
    if (zone === 'between' || zone === before || zone === this.lastEvent) return undefined;
    if (before === undefined && startup !== zone && startup !== 'rising_or_falling') return undefined;
    return (this.lastEvent = zone);
  }
}
