import type { RankedEntry, RankingSet, RateBase } from '../../../tables/rmon2/ranking';
import { Rmon2 } from '../../../tables/rmon2/rmon2';
import { Time } from '../../../util/time';
import {
  AddressOctets,
  Counter32,
  CounterBasedGauge64,
  type Definition,
  Gauge32,
  HC_RMON_MIB,
  highWord,
  Integer32,
  type MibContext,
  numbered,
  RMON2_MIB,
  type Table,
  WrappingGauge32,
} from '../../declare';
import { RowNumber } from '../rmon/shared';
import { type RankingTable, rankingsOf, rateBases, withReportColumns } from './rankings';
import { LocalIndex, NetworkAddress } from './types';

const DEFAULT_DURATION = 30 * Time.Minute;

/** In the order of their columns. */
const RATES = [
  { side: '', name: 'PktRate', units: 'Packets', text: 'Frames to the receiver', direction: 'forward', by: 'frames' },
  { side: 'Reverse', name: 'PktRate', units: 'Packets', text: 'Frames back', direction: 'reverse', by: 'frames' },
  { side: '', name: 'OctetRate', units: 'Octets', text: 'Octets to the receiver', direction: 'forward', by: 'octets' },
  { side: 'Reverse', name: 'OctetRate', units: 'Octets', text: 'Octets back', direction: 'reverse', by: 'octets' },
] as const;

function byFramesAndOctets(prefix: string, base: Omit<RateBase, 'by'> = {}): Record<string, RateBase> {
  return { [`${prefix}Pkts`]: { ...base, by: 'frames' }, [`${prefix}Octets`]: { ...base, by: 'octets' } };
}

function controlTable(name: string, arcs: string, setOf: (context: MibContext) => RankingSet, bases: Record<string, RateBase>): RankingTable {
  const table = RMON2_MIB.controlTable(`${name}ControlTable`, arcs, {
    description: 'Each row ranks the entries of a matrix, over and over. Entries that gained nothing are left out.',
    index: [`${name}ControlIndex`],
    ...rankingsOf(setOf),
  })
    .index(1, `${name}ControlIndex`, RowNumber, 'The number of the report.')
    .setting(2, `${name}ControlMatrixIndex`, RowNumber, 'The matrix to rank.', 'collection')
    .setting(3, `${name}ControlRateBase`, rateBases(bases), 'What to rank by, and which table to report in.', 'base')
    .column(5, `${name}ControlGeneratedReports`, Counter32, 'Reports finished.', ({ topN }) => topN.generated);
  return withReportColumns(table, 6, DEFAULT_DURATION);
}

/** Adds the columns that say whose entry it is, after those that the table has. */
function withSubject(table: Table<RankedEntry>, prefix: string, hasProtocol: boolean, isWide: boolean): void {
  const arc = table.columns.length + 1;
  const address = isWide ? AddressOctets : NetworkAddress;
  table
    .column(arc, `${prefix}ProtocolDirLocalIndex`, LocalIndex, 'IPv4 or IPv6.', ({ network }) => network)
    .column(arc + 1, `${prefix}SourceAddress`, address, 'The sender.', ({ sender }) => sender)
    .column(arc + 2, `${prefix}DestAddress`, address, 'The receiver.', ({ receiver }) => receiver);
  if (hasProtocol)
    table.column(arc + 3, `${prefix}AppProtocolDirLocalIndex`, isWide ? Integer32 : LocalIndex, 'The protocol.', ({ protocol }) => protocol);
}

function reportTables(control: RankingTable, name: string, arcs: string, wideArcs: string, hasProtocol: boolean): Definition[] {
  const index = [`${name}ControlIndex`, `${name}Index`];
  const rows = (isWide: boolean) => (context: MibContext) =>
    control.rows(context).each(({ settings, entries }) => (!settings.base.highCapacity === !isWide ? numbered(entries) : undefined));
  const wideName = `${name}HighCapacity`;
  const narrow = RMON2_MIB.table(`${name}Table`, arcs, { description: 'The latest reports.', index, rows: rows(false) }).index(
    1,
    `${name}Index`,
    RowNumber,
    'The rank, from 1.',
  );
  const wide = HC_RMON_MIB.table(`${wideName}Table`, wideArcs, {
    description: 'The latest reports whose rate base is of high capacity.',
    index,
    rows: rows(true),
  });
  withSubject(narrow, name, hasProtocol, false);
  withSubject(wide, wideName, hasProtocol, true);
  for (const { side, name: rate, units, text, direction, by } of RATES) {
    const gained = (entry: RankedEntry): number => entry[direction][by];
    const arc = wide.columns.length + 1;
    narrow.column(narrow.columns.length + 1, `${name}${side}${rate}`, Gauge32, `${text}, up to 4294967295.`, gained);
    wide
      .column(arc, `${wideName}${side}Base${rate}`, WrappingGauge32.units(units), `${text}: the lower 32 bits.`, gained)
      .column(arc + 1, `${wideName}${side}Overflow${rate}`, Gauge32.units(units), `${text}: the upper 32 bits.`, (entry) => highWord(gained(entry)))
      .column(arc + 2, `${wideName}${side}${rate}`, CounterBasedGauge64.units(units), `${text}.`, gained);
  }
  return [control, narrow, wide];
}

const nlControl = controlTable('nlMatrixTopN', '15.4', ({ engine }) => engine.shared(Rmon2).matrixTopN, {
  ...byFramesAndOctets('nlMatrixTopN'),
  ...byFramesAndOctets('nlMatrixTopNHighCapacity', { highCapacity: true }),
});

const alControl = controlTable('alMatrixTopN', '17.3', ({ engine }) => engine.shared(Rmon2).applicationMatrixTopN, {
  ...byFramesAndOctets('alMatrixTopNTerminals'),
  ...byFramesAndOctets('alMatrixTopNAll', { allLayers: true }),
  ...byFramesAndOctets('alMatrixTopNTerminalsHighCapacity', { highCapacity: true }),
  ...byFramesAndOctets('alMatrixTopNAllHighCapacity', { allLayers: true, highCapacity: true }),
});

export const matrixTopNGroup: Definition[] = [
  ...reportTables(nlControl, 'nlMatrixTopN', '15.5', '15.8', false),
  ...reportTables(alControl, 'alMatrixTopN', '17.4', '17.7', true),
];
