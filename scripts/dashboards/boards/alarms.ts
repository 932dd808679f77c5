import { type Board, drillDown } from '../frame';
import { Levels, Unit, graph, listing, timeline } from '../panels';
import { PROBE, select } from '../promql';

const alarms = select(`${PROBE}, alarm=~"$alarm"`, 'alarm, instance');
const NAME = '{{alarm}} on {{instance}}';
const NONE = 'No alarm is configured';

const probeAlarms = [
  timeline({
    title: 'State',
    about: 'An alarm is active from its rising event to its falling one.',
    lines: { [NAME]: alarms.gauge('rmon_alarm_active', 'max') },
    states: [
      ['Clear', 'green'],
      ['Active', 'red'],
    ],
    none: NONE,
  }),
  listing({
    title: 'Alarms',
    about: 'The latest sample of each alarm, and its events over the time range.',
    by: alarms.by,
    columns: {
      Active: { expr: alarms.gauge('rmon_alarm_active'), levels: Levels.NoneIsGood },
      Value: { expr: alarms.gauge('rmon_alarm_value') },
      'Rises at': { expr: alarms.gauge('rmon_alarm_rising_threshold') },
      'Clears at': { expr: alarms.gauge('rmon_alarm_falling_threshold') },
      'Times risen': { expr: alarms.where('event="rising"').overall.count('rmon_alarm_events_total') },
      'Failed samples': {
        expr: alarms.overall.count('rmon_alarm_failed_samples_total'),
        levels: Levels.NoneIsGood,
      },
    },
    links: { alarm: drillDown('alarms', 'Only this alarm', 'alarm', 'instance') },
  }),
  graph({
    title: 'Samples and thresholds',
    about: 'Each alarm has its own scale, so choose one above.',
    lines: {
      [NAME]: alarms.gauge('rmon_alarm_value'),
      [`${NAME} rises`]: alarms.gauge('rmon_alarm_rising_threshold'),
      [`${NAME} clears`]: alarms.gauge('rmon_alarm_falling_threshold'),
    },
    unit: Unit.Count,
    width: 24,
    none: NONE,
  }),
];

const alerts = [
  timeline({
    title: 'Alerts',
    about: "What Prometheus's own rules say about the chosen probes.",
    lines: {
      '{{alertname}} on {{instance}}': `max by (alertname, instance) (ALERTS{${PROBE}, alertstate="firing"} or 0 * ALERTS{${PROBE}})`,
    },
    states: [
      ['Pending', 'orange'],
      ['Firing', 'red'],
    ],
    none: 'No alert',
  }),
];

const delivery = [
  graph({
    title: 'Traps and informs',
    about: 'Notifications that were sent, failed after every retry, or were dropped from a full queue.',
    lines: {
      '{{receiver}} {{outcome}}': select(PROBE, 'receiver, outcome').rate('rmon_snmp_notifications_total'),
    },
    unit: Unit.PerSecond,
    none: 'No receiver is configured',
  }),
  graph({
    title: 'Requests to Alertmanager',
    about: 'What the probes send directly. A failed request is tried again.',
    lines: {
      '{{alertmanager}} {{result}}': select(PROBE, 'alertmanager, result').rate(
        'rmon_alertmanager_requests_total',
      ),
    },
    unit: Unit.Requests,
    none: 'No Alertmanager is configured',
  }),
];

export const board: Board = {
  title: 'Alarms',
  about: "The probes' alarms, Prometheus's alerts about them, and whether notifications get through.",
  variables: ['alarm'],
  rows: { 'In the probes': probeAlarms, 'In Prometheus': alerts, Delivery: delivery },
};
