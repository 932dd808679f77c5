import type { AlarmTable } from '../../config/sections/alarms';
import type { Definition, Notification } from '../../mib/declare';
import type { Crossing } from '../sampling/hysteresis';
import { alarmNotifications, alarmTable } from './alarm-table';
import { eventGroup } from './event-tables';
import { hh3cNotifications, hh3cRmonExtAlarmTable, prialarmNotifications, prialarmTable } from './formula-tables';
import { hcAlarmCapabilities, hcAlarmNotifications, hcAlarmTable } from './hc-alarm-table';
import { usrHistoryGroup } from './usr-history-tables';

export const ALARM_NOTIFICATIONS: Readonly<Record<AlarmTable, Record<Crossing, Notification>>> = {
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
