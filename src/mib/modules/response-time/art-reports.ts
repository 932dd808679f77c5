import type { HashRows } from '../../../store/hash-rows';
import { ArtField, fieldsAt } from '../../../tables/response-time/art/art-report';
import { meanOf, BucketStats } from '../../../tables/response-time/statistics/bucket-stats';
import { addressesOf, PairKey } from '../../../tables/response-time/statistics/pair-key';
import { ART_MIB, Counter32, type Definition, Integer32, OctetString, type Slot, SlotOrder, type Table } from '../../declare';
import { artControlTable } from './art-control';
import { bucketRange } from './boundaries';

type Row = Slot<HashRows>;

const Milliseconds = Integer32.range(0).milliseconds();

const byAddresses = new SlotOrder<HashRows>({
  version: ({ version }) => version,
  slotCount: ({ slotLimit }) => slotLimit,
  key: (rows, slot) => {
    if (!rows.isLive(slot)) return undefined;
    const keyAt = slot * rows.stride;
    return [rows.ints[keyAt + PairKey.Application], ...addressesOf(rows.ints, keyAt, rows.keyWords)];
  },
});

function field(which: number): (row: Row) => number {
  return ({ table, slot }) => table.floats[fieldsAt(table, slot) + which];
}

/** The two tables have the same columns from the third on. */
function withFigures(table: Table<Row>, prefix: string): Table<Row> {
  table
    .column(3, `${prefix}AvgRspTime`, Milliseconds, 'The mean response time.', ({ table: rows, slot }) => meanOf(rows.floats, fieldsAt(rows, slot)))
    .column(4, `${prefix}MinRspTime`, Milliseconds, 'The shortest response time.', field(BucketStats.Min))
    .column(5, `${prefix}MaxRspTime`, Milliseconds, 'The longest response time.', field(BucketStats.Max))
    .column(6, `${prefix}TotalResponses`, Counter32, 'Responses within the timeout, error replies included.', field(BucketStats.Count));
  for (let bucket = 1; bucket <= BucketStats.Buckets; bucket++)
    table.column(6 + bucket, `${prefix}Rsps${bucket}`, Counter32, `Responses ${bucketRange(bucket)}.`, field(BucketStats.FirstBucket + bucket - 1));
  return table
    .column(14, `${prefix}ClientOctets`, Counter32, 'Octets of the frames that carried requests and retries.', field(ArtField.ClientOctets))
    .highCapacity(15, `${prefix}ClientOverflowOctets`, `${prefix}ClientHCOctets`, `${prefix}ClientOctets`)
    .column(17, `${prefix}ServerOctets`, Counter32, 'Octets of the frames that carried responses.', field(ArtField.ServerOctets))
    .highCapacity(18, `${prefix}ServerOverflowOctets`, `${prefix}ServerHCOctets`, `${prefix}ServerOctets`)
    .column(20, `${prefix}Retries`, Counter32, 'Requests that were sent again.', field(ArtField.Retries))
    .column(21, `${prefix}Timeouts`, Counter32, 'Requests that got no response in time.', field(ArtField.Timeouts));
}

const artTable = ART_MIB.table<Row>('artTable', '3', {
  description: "The last interval's response times by protocol, server and client.",
  index: ['artControlIndex', 'protocolDirLocalIndex', 'artServerAddress', 'artClientAddress'],
  rows: (context) => artControlTable.rows(context).each(({ report }) => report && byAddresses.rows(report.pairs)),
  metrics: ['rmon_art_response_seconds', 'rmon_art_retries_total', 'rmon_art_timeouts_total', 'rmon_art_bytes_total', 'rmon_pair_response_seconds'],
  deviations: ["Octets count in the interval in which their transaction ends or times out, and a retry's when it is sent."],
})
  .index(1, 'artServerAddress', OctetString, "The server's address, of 4 or 16 octets.")
  .index(2, 'artClientAddress', OctetString, "The client's address, of 4 or 16 octets.");

const artSummaryTable = ART_MIB.table<Row>('artSummaryTable', '5', {
  description: "The last interval's response times by protocol and server.",
  index: ['artControlIndex', 'protocolDirLocalIndex', 'artSummaryServerAddress'],
  rows: (context) => artControlTable.rows(context).each(({ report }) => report && byAddresses.rows(report.servers)),
  metrics: ['rmon_server_response_seconds', 'rmon_server_retries_total', 'rmon_server_timeouts_total'],
  deviations: ['Pairs that found no room in artTable are in the summary too, except in artSummaryClients.'],
})
  .index(1, 'artSummaryServerAddress', OctetString, "The server's address, of 4 or 16 octets.")
  .column(2, 'artSummaryClients', Integer32.range(0), 'Clients that got a response.', field(ArtField.Clients));

export const artReportGroup: Definition[] = [withFigures(artTable, 'art'), withFigures(artSummaryTable, 'artSummary')];
