import {
  bits,
  Counter32,
  CounterBasedGauge64,
  enumeration,
  HC_ALARM_MIB,
  highWord,
  Integer32,
  lowWord,
  type Oid,
  Unsigned32,
  VariablePointer,
} from '../../mib/declare';
import type { Alarm } from '../alarm';
import {
  ALARM_METRICS,
  alarmControl,
  type AlarmSettings,
  EventIndex,
  magnitudeOf,
  RowIndex,
  sampleType,
  samplingFault,
  Says,
  settingsFault,
  settingsOf,
  signOf,
  Startup,
  VALUE_STATUS,
} from './alarm-rows';
import type { AlarmContext } from './context';

type Sign = keyof typeof VALUE_STATUS;

interface HcSettings extends Omit<AlarmSettings, 'rising' | 'falling'> {
  readonly variable: Oid;
  readonly risingLow: number;
  readonly risingHigh: number;
  readonly risingSign: Sign;
  readonly fallingLow: number;
  readonly fallingHigh: number;
  readonly fallingSign: Sign;
}

function joined(settings: HcSettings): AlarmSettings {
  const threshold = (which: 'rising' | 'falling'): bigint => {
    const magnitude = (BigInt(settings[`${which}High`]) << 32n) + BigInt(settings[`${which}Low`]);
    return settings[`${which}Sign`] === 'valueNegative' ? -magnitude : magnitude;
  };
  return { ...settings, rising: threshold('rising'), falling: threshold('falling') };
}

export function hcSettingsOf(alarm: Alarm): HcSettings {
  const { rising, falling, variable, ...rest } = settingsOf(alarm, false);
  return {
    ...rest,
    variable: variable as Oid,
    risingLow: lowWord(magnitudeOf(rising)),
    risingHigh: highWord(magnitudeOf(rising)),
    risingSign: signOf(rising),
    fallingLow: lowWord(magnitudeOf(falling)),
    fallingHigh: highWord(magnitudeOf(falling)),
    fallingSign: signOf(falling),
  };
}

const HcValueStatus = enumeration(VALUE_STATUS).named('HcValueStatus', HC_ALARM_MIB.name, 'Whether a value is known, and its sign.');
const KnownVariable = VariablePointer.unless((oid, context) => samplingFault(oid, context, false));
const control = alarmControl<AlarmSettings>('hc', 'hcAlarmEntry');

export const hcAlarmTable = HC_ALARM_MIB.controlTable<Alarm, HcSettings, AlarmContext>('hcAlarmTable', '1.1.1', {
  description: 'Each row compares one variable with two signed 64-bit thresholds.',
  index: ['hcAlarmIndex'],
  ...control,
  settings: hcSettingsOf,
  validate(settings, { live, isPermanent }) {
    if ([settings.risingSign, settings.fallingSign].includes('valueNotAvailable')) return 'a threshold has no sign';
    // RFC 3434 keeps the event indexes writable in permanent rows only.
    const isRewired = live && (live.eventIndexes.rising !== settings.risingEvent || live.eventIndexes.falling !== settings.fallingEvent);
    return isRewired && !isPermanent ? 'an event index cannot change while the row is active' : settingsFault(joined(settings));
  },
  create: (settings, row, context) => control.create(joined(settings), row, context),
  update: (alarm, { risingEvent, fallingEvent }) => (alarm.eventIndexes = { rising: risingEvent, falling: fallingEvent }),
  metrics: ALARM_METRICS,
  deviations: ['The variable must be of an object that the probe has, though its instance need not exist.'],
})
  .index(1, 'hcAlarmIndex', RowIndex, Says.index)
  .setting(2, 'hcAlarmInterval', Integer32.range(1).seconds(), Says.interval, 'interval')
  .setting(3, 'hcAlarmVariable', KnownVariable, Says.variable, 'variable')
  .setting(4, 'hcAlarmSampleType', sampleType(), Says.sample, 'sample', { initial: 'absolute' })
  .column(5, 'hcAlarmAbsValue', CounterBasedGauge64, 'The latest sample without its sign.', ({ value }) => magnitudeOf(value))
  .column(6, 'hcAlarmValueStatus', HcValueStatus, 'Whether the latest sample succeeded, and its sign.', ({ value }) => signOf(value))
  .setting(7, 'hcAlarmStartupAlarm', Startup, Says.startup, 'startup', { initial: 'rising_or_falling' })
  .setting(8, 'hcAlarmRisingThreshAbsValueLo', Unsigned32, 'The lower 32 bits of the rising threshold.', 'risingLow')
  .setting(9, 'hcAlarmRisingThreshAbsValueHi', Unsigned32, 'The upper 32 bits of the rising threshold.', 'risingHigh', { initial: 0 })
  .setting(10, 'hcAlarmRisingThresholdValStatus', HcValueStatus, 'The sign of the rising threshold.', 'risingSign', { initial: 'valuePositive' })
  .setting(11, 'hcAlarmFallingThreshAbsValueLo', Unsigned32, 'The lower 32 bits of the falling threshold.', 'fallingLow', { initial: 0 })
  .setting(12, 'hcAlarmFallingThreshAbsValueHi', Unsigned32, 'The upper 32 bits of the falling threshold.', 'fallingHigh', { initial: 0 })
  .setting(13, 'hcAlarmFallingThresholdValStatus', HcValueStatus, 'The sign of the falling threshold.', 'fallingSign', { initial: 'valuePositive' })
  .setting(14, 'hcAlarmRisingEventIndex', EventIndex, Says.risingEvent, 'risingEvent', { initial: 0, live: true })
  .setting(15, 'hcAlarmFallingEventIndex', EventIndex, Says.fallingEvent, 'fallingEvent', { initial: 0, live: true })
  .column(16, 'hcAlarmValueFailedAttempts', Counter32, 'Polls at which the variable did not exist.', ({ failedPolls }) => failedPolls)
  .owner(17, 'hcAlarmOwner')
  .storage(18, 'hcAlarmStorageType')
  .status(19, 'hcAlarmStatus');

export const hcAlarmCapabilities = HC_ALARM_MIB.scalar(
  'hcAlarmCapabilities',
  '1.2.1',
  bits({ hcAlarmCreation: 0, hcAlarmNvStorage: 1 }),
  'Managers can make rows, and with a state_dir these can be nonVolatile.',
  ({ engine }: AlarmContext) => (engine.config.state_dir ? (['hcAlarmCreation', 'hcAlarmNvStorage'] as const) : (['hcAlarmCreation'] as const)),
);

function objects(which: 'Rising' | 'Falling'): string[] {
  const threshold = ['ThreshAbsValueLo', 'ThreshAbsValueHi', 'ThresholdValStatus', 'EventIndex'].map((part) => `hcAlarm${which}${part}`);
  return ['hcAlarmVariable', 'hcAlarmSampleType', 'hcAlarmAbsValue', 'hcAlarmValueStatus', ...threshold];
}

export const hcAlarmNotifications = {
  rising: HC_ALARM_MIB.notification('hcRisingAlarm', '2.0.1', Says.rose, objects('Rising')),
  falling: HC_ALARM_MIB.notification('hcFallingAlarm', '2.0.2', Says.fell, objects('Falling')),
};
