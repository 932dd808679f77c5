import type { AlarmTable } from '../../config/sections/alarms';
import type { Definition, Notification } from '../../mib/declare';
import type { Alarm } from '../alarm';
import type { Trap } from '../events';
import type { Crossing } from '../sampling/hysteresis';
import { settingsOf } from './alarm-rows';
import { alarmNotifications, alarmTable } from './alarm-table';
import type { AlarmContext } from './context';
import { eventGroup } from './event-tables';
import { hh3cNotifications, hh3cRmonExtAlarmTable, prialarmNotifications, prialarmTable } from './formula-tables';
import { hcAlarmCapabilities, hcAlarmNotifications, hcAlarmTable, hcSettingsOf } from './hc-alarm-table';
import { usrHistoryGroup } from './usr-history-tables';

const ALARM_NOTIFICATIONS: Readonly<Record<AlarmTable, Record<Crossing, Notification>>> = {
  rmon: alarmNotifications,
  hc: hcAlarmNotifications,
  huawei: prialarmNotifications,
  h3c: hh3cNotifications,
};

/** They are registered with an AlarmContext. */
export const alarmDefinitions: readonly Definition[] = [
  alarmTable,
  hcAlarmTable,
  hcAlarmCapabilities,
  prialarmTable,
  hh3cRmonExtAlarmTable,
  ...Object.values(ALARM_NOTIFICATIONS).flatMap(({ rising, falling }) => [rising, falling]),
  ...eventGroup,
  ...usrHistoryGroup,
];

/** Reads the alarm and not its table, which would be sorted anew for each of many alarms that fire together. */
export function trapOf(alarm: Alarm, crossing: Crossing, context: AlarmContext): Trap {
  const { table, index } = alarm.listing;
  const notification = ALARM_NOTIFICATIONS[table][crossing];
  const settings: Record<string, unknown> = { ...(table === 'hc' ? hcSettingsOf(alarm) : settingsOf(alarm, table !== 'rmon')) };
  const varbinds = notification.objects.map((name) => {
    const { setting, get } = context.mib.object(name)!.column;
    return context.mib.varbind(name, [index], setting ? settings[setting.key] : get ? get(alarm, context) : index);
  });
  return { notification, varbinds };
}
