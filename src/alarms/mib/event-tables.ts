import { type Definition, DisplayString, EntryStatus, enumeration, Integer32, OctetString, ordered, RMON_MIB, TimeTicks } from '../../mib/declare';
import { type EventRow, type EventSettings, type LogEntry, MAX_LOG_ENTRIES } from '../events';
import { RowIndex } from './alarm-rows';
import type { AlarmContext } from './context';

const eventTable = RMON_MIB.controlTable<EventRow, EventSettings, AlarmContext>('eventTable', '9.1', {
  description: 'Each row says what happens when an alarm or a channel fires it.',
  index: ['eventIndex'],
  list: ({ events }) => events.rows.values(),
  key: ({ index }) => [index],
  settings: ({ settings }) => settings,
  create: (settings, { index: [index] }, { events }) => events.add(index, settings),
  update: (row, settings) => (row.settings = settings),
  destroy: ({ index }, { events }) => events.rows.delete(index),
  persistent: true,
  deviations: ['Notifications go to the receivers in the configuration. An eventCommunity replaces their community, and does not choose among them.'],
})
  .index(1, 'eventIndex', RowIndex, 'The number of the event.', 'read-only')
  .setting(2, 'eventDescription', DisplayString.size(0, 127), 'A comment.', 'description', { initial: '', live: true })
  .setting(3, 'eventType', enumeration({ none: 1, log: 2, snmptrap: 3, logandtrap: 4 }), 'Whether to log, to notify, or both.', 'type', {
    initial: 'none',
    live: true,
  })
  .setting(4, 'eventCommunity', OctetString.size(0, 127), "The community of notifications; if empty, each receiver's own.", 'community', {
    initial: Buffer.alloc(0),
    live: true,
  })
  .column(5, 'eventLastTimeSent', TimeTicks, 'The sysUpTime at which it last fired, or 0.', ({ lastFiredAt }) => lastFiredAt)
  .owner(6, 'eventOwner')
  .status(7, 'eventStatus', EntryStatus);

const logTable = RMON_MIB.table<LogEntry, unknown, AlarmContext>('logTable', '9.2', {
  description: `The last ${MAX_LOG_ENTRIES} firings of each event that logs.`,
  index: ['logEventIndex', 'logIndex'],
  rows: (context) => eventTable.rows(context).each(({ log }) => ordered(log, ({ index }) => [index])),
})
  .index(1, 'logEventIndex', RowIndex, 'The event that fired.', 'read-only')
  .index(2, 'logIndex', Integer32.range(1), 'The number of the firing, from 1.', 'read-only')
  .column(3, 'logTime', TimeTicks, 'The sysUpTime at which it fired.', ({ time }) => time)
  .column(4, 'logDescription', DisplayString, 'What fired it.', ({ description }) => description);

export const eventGroup: Definition[] = [eventTable, logTable];
