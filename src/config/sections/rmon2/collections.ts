import { z } from 'zod';
import { duration, subnet } from '../../values';
import { controlRowKeys, controlRows } from '../rmon/control-rows';

export const MAX_FILTER_ENTRIES = 256;

const entries = z.int().min(0).max(2_097_152);
const default_rows = z
  .boolean()
  .default(true)
  .describe('Gives each source a row of its own number in each table.');

const limitedRow = {
  filtered: z.boolean().default(false).describe('One row for what smon.filter matches, on any source.'),
  max_entries: entries.optional().describe('A lower limit for this row.'),
};

const layeredRow = {
  ...limitedRow,
  max_application_entries: entries.optional().describe('A lower limit for its entries by protocol.'),
};

const reportRow = {
  collection: controlRowKeys.index
    .optional()
    .describe("The index of the row to rank, in place of a source's default row."),
  interval: duration('1s', '1d').prefault('5m').describe('How often a report is made.'),
  size: z.int().min(1).max(1000).default(150).describe('Entries in a report.'),
};

const matrixReportRow = {
  ...reportRow,
  rank_by: z
    .enum(['frames', 'bytes'])
    .default('bytes')
    .describe('The counter by whose growth entries are ranked.'),
  high_capacity: z.boolean().default(false).describe('Report in the 64-bit table.'),
};

function limit(size: number, description: string): z.ZodDefault<z.ZodInt> {
  return entries.default(size).describe(description);
}

export const rmon2Section = z
  .strictObject({
    default_rows,
    max_addresses: limit(65_536, 'IP addresses in the address map.'),
    max_hosts: limit(65_536, 'IP addresses in each host table.'),
    max_application_hosts: limit(131_072, 'Entries by address and protocol in each host table.'),
    max_matrix_entries: limit(131_072, 'Entries in each matrix. A pair of addresses takes two.'),
    max_application_matrix_entries: limit(262_144, 'Entries by pair and protocol in each matrix.'),
    protocol_distribution: controlRows({}, 'Further protocol distributions.'),
    address_map: controlRows({}, 'Further rows of addressMapControlTable.'),
    hosts: controlRows(layeredRow, 'Further tables of IP hosts.'),
    matrix: controlRows(layeredRow, 'Further matrices of IP hosts.'),
    matrix_top_n: controlRows(matrixReportRow, 'Further reports of the busiest conversations.'),
    application_matrix_top_n: controlRows(
      {
        ...matrixReportRow,
        all_layers: z.boolean().default(false).describe('Also ranks TCP and UDP as a whole.'),
      },
      'Further reports of the busiest conversations by protocol.',
    ),
  })
  .prefault({})
  .describe('The RMON2 collections, which SNMP and the reports read.');

export const smonSection = z
  .strictObject({
    default_rows,
    max_subnet_entries: limit(32_768, 'Entries by subnet and protocol in each subnet table.'),
    max_subnet_matrix_entries: limit(
      65_536,
      'Entries by pair of subnets and protocol in each subnet matrix.',
    ),
    filter: z
      .array(subnet)
      .max(MAX_FILTER_ENTRIES)
      .default([])
      .describe('The hosts and subnets that filtered rows watch.'),
    subnets: controlRows(limitedRow, 'Further tables of subnets.'),
    subnet_matrix: controlRows(limitedRow, 'Further matrices of subnets.'),
    host_top_n: controlRows(
      {
        ...reportRow,
        rank_by: z
          .enum(['in_frames', 'out_frames', 'in_bytes', 'out_bytes'])
          .default('out_bytes')
          .describe('The counter by whose growth hosts are ranked.'),
      },
      'Further reports of the busiest IP hosts.',
    ),
  })
  .prefault({})
  .describe('The SMON2 collections.');
