import type { AlarmEvent, AlarmStatus } from '../alarms/status';
import { Time } from '../common/time';
import type { AlarmRow, EventRow } from './model';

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
    timestamp_seconds: Math.round(event.time) / Time.Second,
    alarm: event.alarm,
    kind: event.crossing,
    description: event.description,
    value: Number(event.value),
    threshold: Number(event.threshold),
  };
}
