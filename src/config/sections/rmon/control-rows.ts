import { z } from 'zod';

/** The keys of every entry that adds rows to a control table. */
export const controlRowKeys = {
  index: z
    .int()
    .min(1)
    .max(65_535)
    .describe('The number of the row in SNMP. Without a source, each further source takes the next number.'),
  source: z.string().min(1).optional().describe('The source to watch. Every source if left out.'),
};

const MAX_ENTRIES = 64;

export function controlRows<Shape extends z.ZodRawShape>(
  shape: Shape,
  description: string,
): z.ZodDefault<z.ZodArray<z.ZodObject<typeof controlRowKeys & Shape, z.core.$strict>>> {
  return z
    .array(z.strictObject({ ...controlRowKeys, ...shape }))
    .max(MAX_ENTRIES)
    .default([])
    .describe(description);
}
