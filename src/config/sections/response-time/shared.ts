import { z } from 'zod';
import { type Micros, Time } from '../../../util/time';
import { duration, wholeSeconds } from '../../values';

const BOUNDARY_COUNT = 6;

export function isAscending(values: readonly number[]): boolean {
  return values.every((value, position) => position === 0 || values[position - 1] <= value);
}

/** The six limits between a MIB's seven buckets. */
export function boundaries<Input>(value: z.ZodType<number, Input>): z.ZodType<number[], Input[]> {
  return z
    .array(value)
    .length(BOUNDARY_COUNT, 'expected six boundaries')
    .refine(isAscending, 'expected the boundaries in ascending order');
}

export const wholeMilliseconds: z.ZodType<Micros, string> = duration('0ms', '1d').refine(
  (time) => time % Time.Millisecond === 0,
  'expected whole milliseconds',
);

export const reportInterval: z.ZodType<Micros, string> = wholeSeconds('1d');

export const rowIdentity = {
  index: z
    .int()
    .min(1)
    .max(65_535)
    .describe("The row's SNMP index. It replaces a default row with the same index."),
  source: z.string().optional().describe('If left out, each source gets a row, counting up from the index.'),
};
