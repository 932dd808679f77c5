import { z } from 'zod';
import { toMilliseconds } from '../../../util/time';
import { address } from '../../values';
import { applicationName } from '../applications';
import {
  MAX_NOTIFICATIONS_PER_MINUTE,
  MAX_REPORT_SIZE,
  MAX_TRANSACTION_HISTORY,
  RESPONSIVENESS_TYPES,
} from './limits';
import { boundaries, reportInterval, rowIdentity, wholeMilliseconds } from './shared';

export const AGGREGATIONS = ['flows', 'clients', 'servers', 'applications'] as const;

const unsigned = z.int().min(0).max(4_294_967_295);
const milliseconds = wholeMilliseconds.transform(toMilliseconds);

function measurement<Input>(
  boundary: z.ZodType<number, Input>,
  unit: string,
): z.ZodType<{ enabled?: boolean; boundaries?: number[] }, { enabled?: boolean; boundaries?: Input[] }> {
  return z.strictObject({
    enabled: z.boolean().optional().describe('False leaves it out of the APM tables. Its metrics go on.'),
    boundaries: boundaries(boundary)
      .optional()
      .describe(`The six limits between the buckets, ${unit}. Each is a Prometheus bucket too.`),
  });
}

const application = z.strictObject({
  name: applicationName.describe('An application or an HTTP filter.'),
  transaction: measurement(milliseconds, 'as durations').optional().describe('The time that it takes.'),
  throughput: measurement(unsigned, 'in kbit/s').optional().describe('The speed of its transfers.'),
  streaming: measurement(unsigned, 'in parts per million').optional().describe('What its streams lose.'),
});

const httpFilter = z
  .strictObject({
    name: applicationName.describe('The `filter` label.'),
    path: z
      .string()
      .regex(
        /^\/[!-"$->@-~]{0,254}$/,
        'expected a URL path from "/", without a query, of up to 255 characters',
      )
      .optional()
      .describe('As it is sent, so percent-encoded. Every path, if left out.'),
    match: z
      .enum(['exact', 'strip_trailing_slash', 'prefix'])
      .default('prefix')
      .describe('How the path is compared.'),
    server: address.optional().describe("The server's address."),
    host: z
      .string()
      .regex(/^[\w.-]{1,255}$/, 'expected a host name without a port')
      .toLowerCase()
      .optional()
      .describe('The name in the Host header.'),
  })
  .refine(({ path, server, host }) => path ?? server ?? host, 'needs a path, a server or a host');

const report = z.strictObject({
  ...rowIdentity,
  aggregation: z.enum(AGGREGATIONS).describe('What an entry stands for.'),
  interval: reportInterval.prefault('5m').describe('The time that a report covers.'),
  size: z.int().min(0).max(MAX_REPORT_SIZE).default(4096).describe('Entries in a report.'),
  history: z.int().min(0).max(65_535).default(4).describe('Reports to keep.'),
});

const threshold = z.union([unsigned, milliseconds], 'expected a duration such as 2s, or a whole number');

const exception = z
  .strictObject({
    application: applicationName.describe('An application or an HTTP filter.'),
    type: z.enum(RESPONSIVENESS_TYPES).default('transaction').describe('What is compared.'),
    above: threshold.optional().describe('A duration or milliseconds; kbit/s; or parts per million.'),
    below: threshold.optional().describe('In the same units.'),
    unsuccessful: z.boolean().default(false).describe('A failed transaction is an exception too.'),
  })
  .refine(({ above, below }) => above === undefined || below === undefined, 'takes above or below, not both')
  .refine(
    ({ above, below, unsuccessful }) => unsuccessful || (above ?? below) !== undefined,
    'needs above, below or unsuccessful',
  );

export const apmSection = z
  .strictObject({
    applications: z.array(application).max(256).default([]).describe('Settings of single applications.'),
    http_filters: z.array(httpFilter).max(64).default([]).describe('Sets of pages to measure on their own.'),
    http_ignore_unregistered: z
      .boolean()
      .default(false)
      .describe('Count only the HTTP transactions that match a filter.'),
    http_4xx_is_failure: z.boolean().default(false).describe('An HTTP 4xx status fails the transaction.'),
    reports: z.array(report).max(16).default([]).describe('Report control rows, beside the default ones.'),
    transaction_history: z
      .int()
      .min(0)
      .max(MAX_TRANSACTION_HISTORY)
      .default(100)
      .describe('Finished transactions to keep.'),
    exceptions: z.array(exception).max(256).default([]).describe('Transactions that raise a notification.'),
    throughput_exception_min_time: z
      .union([z.literal('0s').transform(() => 0), reportInterval], 'expected whole seconds, such as 10s')
      .prefault('10s')
      .describe('Shorter transfers raise no throughput exception.'),
    max_notifications_per_minute: z
      .int()
      .min(0)
      .max(MAX_NOTIFICATIONS_PER_MINUTE)
      .default(1)
      .describe('Further exceptions are only counted.'),
  })
  .prefault({});

export type ApmConfig = z.output<typeof apmSection>;
export type Aggregation = (typeof AGGREGATIONS)[number];
