import { z } from 'zod';
import { duration, subnet } from '../../values';

export const MAX_FILTER_ENTRIES = 256;
const MOST_ROWS = 64;

const controlIndex = z.int().min(1).max(65_535);
const entries = z.int().min(0).max(2_097_152);
const default_rows = z.boolean().default(true).describe('Gives each source a row with its own number.');

const onSource = {
  index: controlIndex.describe("The row's index in SNMP. Further sources take the numbers after it."),
  source: z.string().optional().describe('An interface or file name. Every source, if left out.'),
};

const limitedRow = {
  ...onSource,
  filtered: z.boolean().default(false).describe('One row for what smon.filter matches, on any source.'),
  max_entries: entries.optional().describe("Fewer entries than the table's limit."),
};

const layeredRow = {
  ...limitedRow,
  max_application_entries: entries.optional().describe("Fewer entries than the table's limit."),
};

const reportRow = {
  index: controlIndex.describe("The row's index in SNMP."),
  collection: controlIndex.describe('The index of the host or matrix row to rank.'),
  by: z.enum(['frames', 'octets']).default('octets').describe('What to rank by.'),
  interval: duration('1s', '1d').prefault('5m').describe('How long each report collects.'),
  size: z.int().min(1).max(1000).default(150).describe('Entries in a report.'),
};

const matrixReportRow = {
  ...reportRow,
  high_capacity: z.boolean().default(false).describe('Reports in the 64-bit table instead.'),
};

function rows<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodDefault<z.ZodArray<z.ZodObject<Shape, z.core.$strict>>> {
  return z.array(z.strictObject(shape)).max(MOST_ROWS).default([]).describe('Further rows.');
}

function limit(size: number, what: string): z.ZodDefault<z.ZodInt> {
  return entries.default(size).describe(`The most ${what}.`);
}

export const rmon2Section = z
  .strictObject({
    protocol_distribution: z
      .strictObject({ default_rows, rows: rows(onSource) })
      .prefault({})
      .describe('protocolDistControlTable.'),
    address_map: z
      .strictObject({
        default_rows,
        max_entries: limit(65_536, 'addresses in the map'),
        rows: rows(onSource),
      })
      .prefault({})
      .describe('addressMapControlTable.'),
    hosts: z
      .strictObject({
        default_rows,
        max_entries: limit(65_536, 'hosts that any row may hold'),
        max_application_entries: limit(131_072, 'entries by host and protocol that any row may hold'),
        rows: rows(layeredRow),
      })
      .prefault({})
      .describe('hlHostControlTable.'),
    matrix: z
      .strictObject({
        default_rows,
        max_entries: limit(131_072, 'entries that any row may hold. A pair of hosts takes two'),
        max_application_entries: limit(262_144, 'entries by pair and protocol that any row may hold'),
        rows: rows(layeredRow),
      })
      .prefault({})
      .describe('hlMatrixControlTable.'),
    matrix_top_n: z
      .strictObject({ default_rows, rows: rows(matrixReportRow) })
      .prefault({})
      .describe('nlMatrixTopNControlTable.'),
    application_matrix_top_n: z
      .strictObject({
        default_rows,
        rows: rows({
          ...matrixReportRow,
          all_layers: z.boolean().default(false).describe('Also ranks TCP and UDP as a whole.'),
        }),
      })
      .prefault({})
      .describe('alMatrixTopNControlTable.'),
  })
  .prefault({})
  .describe('The RMON2 collections, which SNMP and the reports read.');

export const smonSection = z
  .strictObject({
    filter: z
      .array(subnet)
      .max(MAX_FILTER_ENTRIES)
      .default([])
      .describe('The hosts and subnets that filtered rows watch (xsHostFilterTable).'),
    subnets: z
      .strictObject({
        default_rows,
        max_entries: limit(32_768, 'entries by subnet and protocol that any row may hold'),
        rows: rows(limitedRow),
      })
      .prefault({})
      .describe('xsSubnetControlTable.'),
    subnet_matrix: z
      .strictObject({
        default_rows,
        max_entries: limit(65_536, 'entries by pair of subnets and protocol that any row may hold'),
        rows: rows(limitedRow),
      })
      .prefault({})
      .describe('xsSubnetMatrixControlTable.'),
    host_top_n: z
      .strictObject({
        default_rows,
        rows: rows({
          ...reportRow,
          direction: z.enum(['sent', 'received']).default('sent').describe('Which traffic to rank by.'),
        }),
      })
      .prefault({})
      .describe('xsHostTopNControlTable.'),
  })
  .prefault({})
  .describe('The SMON2 collections.');
