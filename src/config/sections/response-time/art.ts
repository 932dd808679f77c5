import { z } from 'zod';
import { applicationName } from '../applications';
import { MAX_ART_SIZE } from './limits';
import { boundaries, reportInterval, rowIdentity, wholeMilliseconds } from './shared';

const settings = {
  interval: reportInterval.prefault('5m').describe('The time that a report covers.'),
  boundaries: boundaries(wholeMilliseconds)
    .prefault(['25ms', '50ms', '100ms', '200ms', '400ms', '800ms'])
    .describe('The six limits between the buckets. Each is a Prometheus bucket too.'),
  timeout: wholeMilliseconds
    .prefault('30s')
    .describe('A later response counts as a timeout in the report. flows.response_timeout limits it.'),
  size: z.int().min(0).max(MAX_ART_SIZE).default(16_384).describe('Client and server pairs in a report.'),
};

const TOO_EARLY = { path: ['timeout'], error: 'expected no less than the last boundary' };
const isInOrder = (row: { boundaries: number[]; timeout: number }): boolean =>
  !(row.timeout < row.boundaries[row.boundaries.length - 1]);

export const artSection = z
  .strictObject({
    ...settings,
    reports: z
      .array(z.strictObject({ ...rowIdentity, ...settings }).refine(isInOrder, TOO_EARLY))
      .max(16)
      .default([])
      .describe('More control rows. The keys above set the default row, whose index is its source number.'),
    disabled: z
      .array(applicationName)
      .default([])
      .describe('Applications to leave out of the reports. Their metrics go on.'),
  })
  .refine(isInOrder, TOO_EARLY)
  .prefault({});

export type ArtConfig = z.output<typeof artSection>;
