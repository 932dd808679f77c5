import { type Declaration, type Family, familyGroup } from '../metrics/family';
import type { AlarmSet } from './alarm-set';
import type { AlarmStatus } from './status';

const { counter, gauge } = familyGroup<AlarmSet>('alarms');

function perAlarm(
  read: (status: AlarmStatus) => number | bigint | undefined,
): Pick<Declaration<AlarmSet, number | bigint>, 'labels' | 'collect'> {
  return {
    labels: ['alarm'],
    collect({ all }, emit) {
      for (const { status } of all) {
        const value = read(status);
        if (value !== undefined) emit(value, [status.name]);
      }
    },
  };
}

export const alarmActive = gauge({
  name: 'rmon_alarm_active',
  help: '1 from a rising event until the falling one, else 0.',
  mib: ['risingAlarm', 'fallingAlarm'],
  ...perAlarm(({ active }) => Number(active)),
});

export const alarmValue = gauge({
  name: 'rmon_alarm_value',
  help: 'The latest sample. Absent before the first, and after one that failed.',
  mib: ['alarmValue', 'hcAlarmAbsValue', 'prialarmValue', 'hh3cRmonExtAlarmValue'],
  ...perAlarm(({ value }) => value),
});

export const alarmFamilies: readonly Family<AlarmSet>[] = [
  alarmActive,
  alarmValue,
  gauge({
    name: 'rmon_alarm_rising_threshold',
    help: 'A sample at or above this raises the alarm.',
    mib: ['alarmRisingThreshold'],
    ...perAlarm(({ rising }) => rising),
  }),
  gauge({
    name: 'rmon_alarm_falling_threshold',
    help: 'A sample at or below this clears the alarm.',
    mib: ['alarmFallingThreshold'],
    ...perAlarm(({ falling }) => falling),
  }),
  counter({
    name: 'rmon_alarm_events_total',
    help: 'Rising and falling events.',
    mib: ['logIndex'],
    labels: ['alarm', 'event'],
    collect({ all }, emit) {
      for (const { status } of all)
        for (const [event, count] of Object.entries(status.events)) emit(count, [status.name, event]);
    },
  }),
  counter({
    name: 'rmon_alarm_failed_samples_total',
    help: 'Samples that gave no value, as when a variable is missing or a divisor is zero.',
    ...perAlarm(({ failedSamples }) => failedSamples),
  }),
];
