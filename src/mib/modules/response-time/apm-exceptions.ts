import { ApmDirectory } from '../../../tables/response-time/apm/directory';
import { ApmExceptions, type ExceptionEvent } from '../../../tables/response-time/apm/exceptions';
import type { ApmException, ExceptionSettings, Measurement } from '../../../tables/response-time/apm/measurement';
import { Time } from '../../../util/time';
import {
  APM_MIB,
  Counter32,
  type Definition,
  enumeration,
  flag,
  type Key,
  type MibContext,
  type Notification,
  type Oid,
  SetError,
  Unsigned32,
} from '../../declare';
import { encodeKey } from '../../model/instance-index';
import type { TableDefinition } from '../../model/module';
import type { Varbind } from '../../model/value';
import { apmTransactionTable, transactionKey } from './apm-transactions';
import { indexAfterRestart } from './apm-types';

const THRESHOLD = 'apmExceptionResponsivenessThreshold';
const RESPONSIVENESS = 'apmTransactionResponsiveness';

const exceptionsOf = ({ engine }: MibContext): ApmExceptions => engine.shared(ApmExceptions);

function measurementAt([localIndex, type]: Oid, { engine }: MibContext): Measurement {
  const measurement = engine.shared(ApmDirectory).find(localIndex, type);
  if (!measurement) throw new SetError('inconsistentName', 'apmAppDirTable has no such entry');
  return measurement;
}

const apmExceptionTable = APM_MIB.controlTable<ApmException, ExceptionSettings>('apmExceptionTable', '1.13', {
  description: 'Which finished transactions raise a notification, on any source.',
  index: ['apmAppDirAppLocalIndex', 'apmAppDirResponsivenessType', 'apmExceptionIndex'],
  indexAfterRestart,
  list: (context) => exceptionsOf(context).all,
  key: ({ key }) => key,
  settings: ({ settings }) => settings,
  validate: (_settings, { index }, context) => void measurementAt(index, context),
  create: (settings, { index }, context) => exceptionsOf(context).rowsOf(measurementAt(index, context)).add(index[2], settings),
  update: (exception, settings) => exception.adopt(settings),
  destroy: (exception, context) => exceptionsOf(context).rowsOf(exception.measurement).remove(exception),
  metrics: ['rmon_apm_exceptions_total'],
  deviations: ['Only successful transactions are compared with the threshold.'],
})
  .index(1, 'apmExceptionIndex', Unsigned32.range(1, 65_535), 'Its number among the rows of one measurement.')
  .setting(
    2,
    'apmExceptionResponsivenessComparison',
    enumeration({ none: 1, greater: 2, less: 3 }),
    'Which side of the threshold is an exception.',
    'comparison',
    {
      initial: 'none',
      live: true,
    },
  )
  .setting(3, THRESHOLD, Unsigned32, 'In the unit of the responsiveness type.', 'threshold', { initial: 0, live: true })
  .setting(4, 'apmExceptionUnsuccessfulException', flag({ on: 2, off: 1 }), 'Whether a failure is an exception.', 'onFailure', {
    initial: false,
    live: true,
  })
  .column(5, 'apmExceptionResponsivenessEvents', Counter32, 'Crossings of the threshold, sent or not.', (row) => row.responsivenessEvents)
  .column(6, 'apmExceptionUnsuccessfulEvents', Counter32, 'Failures, sent or not.', (row) => row.unsuccessfulEvents)
  .owner(7, 'apmExceptionOwner')
  .storage(8, 'apmExceptionStorageType')
  .status(9, 'apmExceptionStatus');

const NOTIFICATIONS: Readonly<Record<ExceptionEvent['kind'], Notification>> = {
  responsiveness: APM_MIB.notification('apmTransactionResponsivenessAlarm', '0.1', 'A transaction crossed a threshold.', [THRESHOLD, RESPONSIVENESS]),
  unsuccessful: APM_MIB.notification('apmTransactionUnsuccessfulAlarm', '0.2', 'A transaction failed.', [THRESHOLD]),
};

function varbindOf({ columns }: TableDefinition, name: string, key: Key, value: number): Varbind {
  const { oid, syntax } = columns.find((column) => column.name === name)!;
  return { oid: [...oid, ...encodeKey(key)], type: syntax.facts.type, value: syntax.codec.encode(value) };
}

/** What to send for an event of `ApmExceptions.listeners`. */
export function notificationOf(event: ExceptionEvent): { notification: Notification; varbinds: Varbind[] } {
  const { kind, exception, transaction, source, responsiveness } = event;
  const varbinds = [varbindOf(apmExceptionTable, THRESHOLD, exception.key, exception.settings.threshold)];
  if (kind === 'responsiveness') {
    const key = transactionKey(exception.measurement, transaction, source);
    varbinds.push(varbindOf(apmTransactionTable, RESPONSIVENESS, key, responsiveness));
  }
  return { notification: NOTIFICATIONS[kind], varbinds };
}

export const apmExceptionGroup: Definition[] = [
  apmExceptionTable,
  APM_MIB.scalar(
    'apmThroughputExceptionMinTime',
    '1.14',
    Unsigned32.seconds(),
    'A transfer must take longer than this to be compared with a threshold.',
    (context) => exceptionsOf(context).throughputMinTime,
    { set: (time, context) => (exceptionsOf(context).throughputMinTime = time), persistent: true, default: 10 * Time.Second },
  ),
  APM_MIB.scalar(
    'apmNotificationMaxRate',
    '1.15',
    Unsigned32,
    'The most notifications in any 60 seconds. The probe sends 6000 at most.',
    (context) => exceptionsOf(context).maxPerMinute,
    {
      set: (rate, context) => (exceptionsOf(context).maxPerMinute = rate),
      persistent: true,
      default: 1,
      metrics: ['rmon_apm_suppressed_notifications_total'],
    },
  ),
  ...Object.values(NOTIFICATIONS),
];
