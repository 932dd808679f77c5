import type { AlarmEvent, AlarmStatus } from '../alarms/status';
import type { AlarmRow, EventRow } from './model';
import { timestampSeconds } from './seconds';

export function alarmRow(alarm: AlarmStatus): AlarmRow {
  return {
    name: alarm.name,
    description: alarm.description,
    variable: alarm.variable,
    active: alarm.active,
    value: alarm.value === undefined ? null : Number(alarm.value),
    rising_threshold: Number(alarm.rising),
    falling_threshold: Number(alarm.falling),
    failure: alarm.failure ?? null,
  };
}

export function eventRow(event: AlarmEvent): EventRow {
  return {
    timestamp_seconds: timestampSeconds(event.time),
    alarm: event.alarm,
    kind: event.crossing,
    description: event.description,
    value: Number(event.value),
    threshold: Number(event.threshold),
  };
}
