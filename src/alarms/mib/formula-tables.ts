// Huawei's and H3C's alarm tables, which add formulas, rates and lifetimes to RMON's.
import { DisplayString, EntryStatus, flag, HH3C_RMON_EXT2_MIB, HUAWEI_PERFORMANCE_MIB, Integer32, Text } from '../../mib/declare';
import { Time } from '../../util/time';
import type { Alarm } from '../alarm';
import {
  ALARM_METRICS,
  alarmControl,
  EventIndex,
  Level,
  plainSeconds,
  RowIndex,
  sampleType,
  samplingFault,
  Says,
  type SettingsWith,
  Startup,
} from './alarm-rows';
import type { AlarmContext } from './context';

type Settings = SettingsWith<string>;

export const H3C_INTERVALS = [10 * Time.Second, 65_535 * Time.Second] as const;

const FormulaText = DisplayString.unless(samplingFault);
const Expires = flag({ during: 2, forever: 1 });
const InterfaceOwnerString = Text.size(0, 255).named('OwnerString', 'IF-MIB', 'Who made a row.', '255a');

const FORMULA = 'The formula to sample: OIDs, object names, integers, + - * / and parentheses.';
const COMMENT = 'A description, which the notifications carry.';
const LIFETIME = 'The seconds after which a row of the type during is removed.';
const EXPIRES = 'Whether the row has a limited lifetime.';
const deviations = [
  'A value or threshold beyond 32 bits shows as the nearest limit, but is compared exactly.',
  'A limited lifetime starts again when the probe restarts.',
];

export const prialarmTable = HUAWEI_PERFORMANCE_MIB.controlTable<Alarm, Settings, AlarmContext>('prialarmTable', '4.1', {
  description: 'Each row compares a formula with two thresholds.',
  index: ['prialarmIndex'],
  ...alarmControl('huawei', 'prialarmEntry', true),
  metrics: ALARM_METRICS,
  deviations,
})
  .index(1, 'prialarmIndex', RowIndex, Says.index, 'read-only')
  .setting(2, 'prialarmInterval', plainSeconds(Integer32), 'The seconds between samples.', 'interval')
  .setting(3, 'prialarmVariable', FormulaText, FORMULA, 'variable')
  .setting(4, 'prialarmSympol', DisplayString, COMMENT, 'description', { initial: '' })
  .setting(5, 'prialarmSampleType', sampleType('changeratioValue'), Says.sample, 'sample', { initial: 'absolute' })
  .column(6, 'prialarmValue', Level, Says.value, ({ value }) => value ?? 0n)
  .setting(7, 'prialarmStartupAlarm', Startup, Says.startup, 'startup', { initial: 'rising_or_falling' })
  .setting(8, 'prialarmRisingThreshold', Level, Says.rising, 'rising')
  .setting(9, 'prialarmFallingThreshold', Level, Says.falling, 'falling', { initial: 0n })
  .setting(10, 'prialarmRisingEventIndex', EventIndex, Says.risingEvent, 'risingEvent', { initial: 0 })
  .setting(11, 'prialarmFallingEventIndex', EventIndex, Says.fallingEvent, 'fallingEvent', { initial: 0 })
  .setting(12, 'prialarmStatCycle', plainSeconds(Integer32), LIFETIME, 'lifetime', { initial: 0 })
  .setting(13, 'prialarmStatType', Expires, EXPIRES, 'expires', { initial: false })
  .owner(14, 'prialarmOwner', InterfaceOwnerString)
  .status(15, 'prialarmStatus', EntryStatus);

const h3cControl = alarmControl<Settings>('h3c', 'hh3cRmonExtAlarmEntry', true);

export const hh3cRmonExtAlarmTable = HH3C_RMON_EXT2_MIB.controlTable<Alarm, Settings, AlarmContext>('hh3cRmonExtAlarmTable', '1', {
  description: 'Each row compares a formula with two thresholds.',
  index: ['hh3cRmonExtAlarmIndex'],
  ...h3cControl,
  validate(settings, row, context) {
    const { expires, lifetime, interval } = settings;
    if (expires ? lifetime <= interval : lifetime !== 0) return 'the lifetime must be 0 for forever, and over the interval for during';
    return h3cControl.validate!(settings, row, context);
  },
  metrics: ALARM_METRICS,
  deviations,
})
  .index(1, 'hh3cRmonExtAlarmIndex', RowIndex, Says.index, 'read-only')
  .setting(
    2,
    'hh3cRmonExtAlarmInterval',
    plainSeconds(Integer32.range(H3C_INTERVALS[0] / Time.Second, H3C_INTERVALS[1] / Time.Second)),
    'The seconds between samples.',
    'interval',
    { default: 30 * Time.Minute },
  )
  .setting(3, 'hh3cRmonExtAlarmVariable', FormulaText, FORMULA, 'variable')
  .setting(4, 'hh3cRmonExtAlarmSympol', DisplayString, COMMENT, 'description', { initial: '' })
  .setting(5, 'hh3cRmonExtAlarmSampleType', sampleType('speedValue'), Says.sample, 'sample', { default: 'absolute' })
  .column(6, 'hh3cRmonExtAlarmValue', Level, Says.value, ({ value }) => value ?? 0n)
  .setting(7, 'hh3cRmonExtAlarmStartupAlarm', Startup, Says.startup, 'startup', { default: 'rising_or_falling' })
  .setting(8, 'hh3cRmonExtAlarmRisingThreshold', Level, Says.rising, 'rising', { default: 1n })
  .setting(9, 'hh3cRmonExtAlarmFallingThreshold', Level, Says.falling, 'falling', { default: 0n })
  .setting(10, 'hh3cRmonExtAlarmRisingEvtIndex', EventIndex, Says.risingEvent, 'risingEvent', { default: 0 })
  .setting(11, 'hh3cRmonExtAlarmFallingEvtIndex', EventIndex, Says.fallingEvent, 'fallingEvent', { default: 0 })
  .setting(12, 'hh3cRmonExtAlarmStatCycle', plainSeconds(Integer32.range(0, 4_294_967)), LIFETIME, 'lifetime', { default: 0 })
  .setting(13, 'hh3cRmonExtAlarmStatType', Expires, EXPIRES, 'expires', { default: false })
  .owner(14, 'hh3cRmonExtAlarmOwner')
  .status(15, 'hh3cRmonExtAlarmStatus', EntryStatus);

function objects(prefix: string, which: 'Rising' | 'Falling'): string[] {
  return ['Index', 'Sympol', 'SampleType', 'Value', `${which}Threshold`].map((part) => prefix + part);
}

export const prialarmNotifications = {
  rising: HUAWEI_PERFORMANCE_MIB.notification('pririsingAlarm', '0.1', Says.rose, objects('prialarm', 'Rising')),
  falling: HUAWEI_PERFORMANCE_MIB.notification('prifallingAlarm', '0.2', Says.fell, objects('prialarm', 'Falling')),
};

export const hh3cNotifications = {
  rising: HH3C_RMON_EXT2_MIB.notification('hh3cRmonExtRisingAlarm', '0.1', Says.rose, objects('hh3cRmonExtAlarm', 'Rising')),
  falling: HH3C_RMON_EXT2_MIB.notification('hh3cRmonExtFallingAlarm', '0.2', Says.fell, objects('hh3cRmonExtAlarm', 'Falling')),
};
