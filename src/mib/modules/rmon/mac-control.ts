import type { ControlSet } from '../../../tables/control-set';
import type { SourceSettings } from '../../../tables/rmon/link-statistics';
import type { MacCollection } from '../../../tables/rmon/mac-collection';
import { MacCollections } from '../../../tables/rmon/mac-collections';
import {
  type ControlTable,
  Counter32,
  type Definition,
  EntryStatus,
  Integer32,
  LastCreateTime,
  type MibContext,
  RMON2_MIB,
  RMON_MIB,
  SourceOid,
  TimeTicks,
} from '../../declare';
import { ACTIVATED, RowNumber, rowsOf, SOURCE, sourceSettings } from './shared';

/** Each costs memory, and time for every flow. */
const MAX_ROWS = 16;

export const MAC_DEVIATIONS = [
  'A full table evicts rows with little traffic before those least recently used, so that a scan cannot empty it.',
  'Counts are exact up to 2^53.',
];

/** hostControlTable and matrixControlTable are alike, and so is what RMON2 adds to them. */
export function macControlTables<Row extends MacCollection>(
  group: 'host' | 'matrix',
  arc: number,
  setOf: (collections: MacCollections) => ControlSet<SourceSettings, Row>,
): [ControlTable<Row, SourceSettings, MibContext>, Definition] {
  const prefix = `${group}Control`;
  const control = RMON_MIB.controlTable<Row, SourceSettings>(`${prefix}Table`, `${arc}.1`, {
    description: `Each row keeps a ${group} table of MAC addresses. Row N watches source N.`,
    index: [`${prefix}Index`],
    ...rowsOf<SourceSettings, Row>(({ engine }) => setOf(engine.shared(MacCollections)), sourceSettings),
    maxRows: MAX_ROWS,
  })
    .index(1, `${prefix}Index`, RowNumber, 'The number of the table.', 'read-only')
    .setting(2, `${prefix}DataSource`, SourceOid, SOURCE, 'source')
    .column(3, `${prefix}TableSize`, Integer32, 'Rows in the table.', (row) => row.size)
    .column(4, `${prefix}LastDeleteTime`, TimeTicks, 'When a row was last evicted, or 0.', ({ rows }) => rows.lastDeleteAt)
    .owner(5, `${prefix}Owner`)
    .status(6, `${prefix}Status`, EntryStatus);
  const additions = control
    .twin(RMON2_MIB, `${prefix}2Table`, `${arc}.4`, { description: `What RMON2 adds to ${prefix}Table.`, augments: true })
    .column(1, `${prefix}DroppedFrames`, Counter32, 'Frames left out, such as those without MAC addresses.', (row) => row.droppedFrames)
    .column(2, `${prefix}CreateTime`, LastCreateTime, ACTIVATED, (row) => row.createdAt);
  return [control, additions];
}
