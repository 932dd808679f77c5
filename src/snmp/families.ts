import { type Family, familyGroup } from '../metrics/family';
import type { SnmpService } from './service';

const { counter, gauge } = familyGroup<SnmpService>('snmp');

export const snmpFamilies: readonly Family<SnmpService>[] = [
  counter({
    name: 'rmon_snmp_requests_total',
    help: 'SNMP requests answered, by operation and error status.',
    labels: ['operation', 'status'],
    collect({ facts }, emit) {
      for (const [labels, count] of facts.counters.answered) emit(count, labels.split(' '));
    },
  }),
  counter({
    name: 'rmon_snmp_rejected_messages_total',
    help: 'SNMP messages that got no data, by reason. Each v3 discovery counts as unknown_engine.',
    mib: [
      'snmpInBadCommunityNames',
      'snmpInASNParseErrs',
      'usmStatsWrongDigests',
      'usmStatsNotInTimeWindows',
    ],
    labels: ['reason'],
    collect({ facts, agent }, emit) {
      if (agent.addresses.length === 0) return;
      for (const [reason, count] of Object.entries(facts.counters.rejected)) emit(count, [reason]);
    },
  }),
  counter({
    name: 'rmon_snmp_notifications_total',
    help: 'Traps and informs: sent, failed after every retry, or dropped from a full queue.',
    labels: ['receiver', 'outcome'],
    collect({ notifier }, emit) {
      for (const { name, outcomes } of notifier.receivers) {
        for (const [outcome, count] of Object.entries(outcomes)) emit(count, [name, outcome]);
      }
    },
  }),
  counter({
    name: 'rmon_snmp_notification_retries_total',
    help: 'Further tries at sending a trap or an inform.',
    labels: ['receiver'],
    collect: ({ notifier }, emit) => notifier.receivers.forEach(({ name, retries }) => emit(retries, [name])),
  }),
  gauge({
    name: 'rmon_snmp_queued_notifications',
    help: 'Traps and informs that wait to be sent or acknowledged.',
    labels: ['receiver'],
    collect: ({ notifier }, emit) => notifier.receivers.forEach(({ name, queued }) => emit(queued, [name])),
  }),
  gauge({
    name: 'rmon_state_file_healthy',
    help: '0 while the state file is unreadable or its last write has failed, else 1.',
    collect: ({ state }, emit) => state && emit(Number(state.isHealthy)),
  }),
  counter({
    name: 'rmon_state_file_write_failures_total',
    help: 'Writes of the state file that failed. A set that needs one is refused.',
    collect: ({ state }, emit) => state && emit(state.writeFailures),
  }),
];
