import { z } from 'zod';
import { duration } from '../values';

export const overviewSection = z
  .strictObject({
    slow_after: duration('100us', '1h')
      .prefault('200ms')
      .describe("A transaction is slow if it takes longer than this, beyond what is nobody's fault."),
    redact: z
      .boolean()
      .default(false)
      .describe('Drop names and paths, and replace addresses, in the page, the API and the reports.'),
  })
  .prefault({});
