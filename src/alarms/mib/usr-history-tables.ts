import type { SampleType } from '../../config/sections/alarms';
import {
  type ControlRow,
  type Definition,
  enumeration,
  HC_RMON_MIB,
  Integer32,
  numbered,
  type Oid,
  ordered,
  RMON2_MIB,
  SetError,
  TimeStamp,
  WrappingGauge32,
  ZERO_DOT_ZERO,
} from '../../mib/declare';
import { type Micros, Time } from '../../util/time';
import { Variable } from '../sampling/variable';
import { grantedBuckets, UserHistory, type UserHistorySettings } from '../user-history';
import { ExistingVariable, magnitudeOf, plainSeconds, RowIndex, sampleType, signOf, VALUE_STATUS } from './alarm-rows';
import type { AlarmContext } from './context';

const MAX_OBJECTS = 256;

type Row = ControlRow<UserHistory, UserHistorySettings>;

interface ObjectSettings {
  variable: Oid;
  sample: SampleType;
}

interface ObjectRow {
  readonly control: Row;
  readonly settings: ObjectSettings;
}

/** Managers fill these in before the control row is active, so they hang on the row and not on the history. */
const chosen = new WeakMap<Row, ObjectRow[]>();

function objectsOf(control: Row, count = control.draft.objects ?? 0): ObjectRow[] {
  const rows = chosen.get(control) ?? [];
  chosen.set(control, rows);
  while (rows.length < count) rows.push({ control, settings: { variable: ZERO_DOT_ZERO, sample: 'absolute' } });
  return rows.slice(0, count);
}

const ObjectCount = RowIndex.as<number>(
  (count) => count,
  (count) => {
    if (count > MAX_OBJECTS) throw new SetError('resourceUnavailable', `a history has at most ${MAX_OBJECTS} objects`);
    return count;
  },
);

const usrHistoryControlTable = RMON2_MIB.controlTable<UserHistory, UserHistorySettings, AlarmContext>('usrHistoryControlTable', '18.1', {
  description: 'Each row keeps a history of variables that a manager chose.',
  index: ['usrHistoryControlIndex'],
  list: ({ histories }) => histories,
  key: ({ index }) => [index],
  settings: ({ settings }) => settings,
  validate: ({ objects }, row) =>
    objectsOf(row, objects).some(({ settings }) => settings.variable === ZERO_DOT_ZERO) ? 'an object has no variable yet' : undefined,
  create(settings, row, { mib, engine, histories }) {
    const objects = objectsOf(row, settings.objects).map(({ settings: { variable, sample } }) => ({
      variable: new Variable(mib, variable, sample === 'delta'),
      sample,
    }));
    const history = new UserHistory(row.index[0], settings, objects, engine.clock);
    histories.add(history);
    return history;
  },
  update: (history, settings) => history.configure(settings),
  destroy(history, { histories }) {
    history.stop();
    histories.delete(history);
  },
  maxRows: 16,
  deviations: [`A row has at most ${MAX_OBJECTS} objects, and their variables are set before the request that makes it active.`],
})
  .index(1, 'usrHistoryControlIndex', RowIndex, 'The number of the history.')
  .setting(2, 'usrHistoryControlObjects', ObjectCount, 'How many variables it samples.', 'objects')
  .setting(3, 'usrHistoryControlBucketsRequested', RowIndex, 'Intervals wanted.', 'buckets', { default: 50, live: true })
  .granted(4, 'usrHistoryControlBucketsGranted', RowIndex, 'Intervals kept.', ({ granted }) => granted, grantedBuckets)
  .setting(5, 'usrHistoryControlInterval', plainSeconds(Integer32.range(1)), 'The seconds between samples.', 'interval', {
    default: 30 * Time.Minute,
  })
  .owner(6, 'usrHistoryControlOwner')
  .status(7, 'usrHistoryControlStatus');

const usrHistoryObjectTable = RMON2_MIB.table<ObjectRow, ObjectSettings, AlarmContext>('usrHistoryObjectTable', '18.2', {
  description: 'The variables of each history.',
  access: 'read-create',
  index: ['usrHistoryControlIndex', 'usrHistoryObjectIndex'],
  rows: (context) => usrHistoryControlTable.allRows(context).each((control) => numbered(objectsOf(control))),
  editing: {
    settings: ({ settings }) => settings,
    validate: (_, { control }) => control.live && 'the history is active',
    update: (row, settings) => Object.assign(row.settings, settings),
  },
})
  .index(1, 'usrHistoryObjectIndex', RowIndex, 'The number of the variable.')
  .setting(2, 'usrHistoryObjectVariable', ExistingVariable, 'The numeric instance to sample.', 'variable')
  .setting(3, 'usrHistoryObjectSampleType', sampleType(), 'Whether its value or its change is kept.', 'sample');

interface Kept {
  readonly start: Micros;
  readonly end: Micros;
  readonly value?: bigint;
}

const usrHistoryTable = RMON2_MIB.table<Kept, unknown, AlarmContext>('usrHistoryTable', '18.3', {
  description: 'The samples.',
  index: ['usrHistoryControlIndex', 'usrHistorySampleIndex', 'usrHistoryObjectIndex'],
  rows: (context) =>
    usrHistoryControlTable
      .rows(context)
      .each(({ buckets }) =>
        ordered(buckets, ({ index }) => [index]).each(({ start, end, values }) => numbered(values.map((value) => ({ start, end, value })))),
      ),
})
  .index(1, 'usrHistorySampleIndex', Integer32.range(1), 'The number of the interval, from 1.')
  .column(2, 'usrHistoryIntervalStart', TimeStamp, 'When the interval began.', ({ start }) => start)
  .column(3, 'usrHistoryIntervalEnd', TimeStamp, 'When it ended.', ({ end }) => end)
  .column(4, 'usrHistoryAbsValue', WrappingGauge32, 'The sample without its sign.', ({ value }) => magnitudeOf(value))
  .column(5, 'usrHistoryValStatus', enumeration(VALUE_STATUS), 'Whether the sample succeeded, and its sign.', ({ value }) => signOf(value));

const usrHistoryHighCapacityTable = usrHistoryTable
  .twin(HC_RMON_MIB, 'usrHistoryHighCapacityTable', '18.4', { description: 'The samples in 64 bits.' })
  .highCapacity(1, 'usrHistoryHighCapacityOverflowAbsValue', 'usrHistoryHighCapacityAbsValue', 'usrHistoryAbsValue', 'gauges');

export const usrHistoryGroup: Definition[] = [usrHistoryControlTable, usrHistoryObjectTable, usrHistoryTable, usrHistoryHighCapacityTable];
