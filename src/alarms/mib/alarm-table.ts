import { EntryStatus, Integer32, type Oid, RMON_MIB } from '../../mib/declare';
import type { Alarm } from '../alarm';
import {
  ALARM_METRICS,
  alarmControl,
  EventIndex,
  ExistingVariable,
  Level,
  RowIndex,
  sampleType,
  Says,
  type SettingsWith,
  Startup,
} from './alarm-rows';
import type { AlarmContext } from './context';

export const alarmTable = RMON_MIB.controlTable<Alarm, SettingsWith<Oid>, AlarmContext>('alarmTable', '3.1', {
  description: 'Each row compares one variable with two thresholds.',
  index: ['alarmIndex'],
  ...alarmControl('rmon', 'alarmEntry'),
  metrics: ALARM_METRICS,
  deviations: [
    'In every alarm table, a sample that meets two equal thresholds counts as rising, and a falling threshold above the rising one is refused.',
    'A row from the configuration stays when its variable is missing.',
  ],
})
  .index(1, 'alarmIndex', RowIndex, Says.index, 'read-only')
  .setting(2, 'alarmInterval', Integer32.seconds().units('Seconds'), Says.interval, 'interval')
  .setting(3, 'alarmVariable', ExistingVariable, Says.variable, 'variable')
  .setting(4, 'alarmSampleType', sampleType(), Says.sample, 'sample', { initial: 'absolute' })
  .column(5, 'alarmValue', Level, Says.value, ({ value }) => value ?? 0n)
  .setting(6, 'alarmStartupAlarm', Startup, Says.startup, 'startup', { initial: 'rising_or_falling' })
  .setting(7, 'alarmRisingThreshold', Level, Says.rising, 'rising')
  .setting(8, 'alarmFallingThreshold', Level, Says.falling, 'falling', { initial: 0n })
  .setting(9, 'alarmRisingEventIndex', EventIndex, Says.risingEvent, 'risingEvent', { initial: 0 })
  .setting(10, 'alarmFallingEventIndex', EventIndex, Says.fallingEvent, 'fallingEvent', { initial: 0 })
  .owner(11, 'alarmOwner')
  .status(12, 'alarmStatus', EntryStatus);

const sampled = ['alarmIndex', 'alarmVariable', 'alarmSampleType', 'alarmValue'];

export const alarmNotifications = {
  rising: RMON_MIB.notification('risingAlarm', '0.1', Says.rose, [...sampled, 'alarmRisingThreshold']),
  falling: RMON_MIB.notification('fallingAlarm', '0.2', Says.fell, [...sampled, 'alarmFallingThreshold']),
};
