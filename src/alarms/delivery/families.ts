import { type Family, familyGroup } from '../../metrics/family';
import type { AlertSender } from './alertmanager';

const { counter, gauge } = familyGroup<AlertSender>('alarms');

export const alertmanagerFamilies: readonly Family<AlertSender>[] = [
  counter({
    name: 'rmon_alertmanager_requests_total',
    help: 'Requests to an Alertmanager, by success or failure. A failed one is tried again.',
    labels: ['alertmanager', 'result'],
    collect({ peers }, emit) {
      for (const { name, requests } of peers)
        for (const [result, count] of Object.entries(requests)) emit(count, [name, result]);
    },
  }),
  gauge({
    name: 'rmon_alertmanager_pending_alerts',
    help: 'Alerts whose latest change an Alertmanager has yet to take.',
    labels: ['alertmanager'],
    collect: ({ peers }, emit) => peers.forEach(({ name, pending }) => emit(pending.size, [name])),
  }),
  counter({
    name: 'rmon_alertmanager_dropped_alerts_total',
    help: 'Resolved alerts that were given up because too many were pending.',
    labels: ['alertmanager'],
    collect: ({ peers }, emit) => peers.forEach(({ name, dropped }) => emit(dropped, [name])),
  }),
];
