import { z } from 'zod';
import { Address } from '../util/address';
import { DURATION, parseDuration } from '../util/duration';
import { NUMBER_RANGE, type NumberRange, parseRange } from '../util/number-range';
import { Subnet } from '../util/subnet';
import { type Micros, Time } from '../util/time';

const DURATION_HINT = 'expected a duration with a unit, such as 250ms, 30s or 1h30m';

/** A duration such as `30s` or `1h30m` within the given limits, read as microseconds. */
export function duration(shortest: string, longest: string): z.ZodType<Micros, string> {
  return z
    .string(DURATION_HINT)
    .regex(DURATION, DURATION_HINT)
    .transform(parseDuration)
    .refine(
      (value) => value >= parseDuration(shortest) && value <= parseDuration(longest),
      `expected a duration from ${shortest} to ${longest}`,
    );
}

/** A duration from one second up, for the MIBs that count in seconds. */
export function wholeSeconds(longest: string): z.ZodType<Micros, string> {
  return duration('1s', longest).refine((time) => time % Time.Second === 0, 'expected whole seconds');
}

/** A capital B would be bytes. */
const SPEED = /^(\d+(?:\.\d+)?) ?(?=\D)([kKmMgGtT]?)(?:[bB]its?(?:\/s|\/sec)?|bps|b\/s)?$/;
const SPEED_HINT = 'expected a speed with a unit, such as 100Mbit/s or 2.5Gbit/s';
const PREFIXES = ['', 'k', 'm', 'g', 't'];

/** A speed such as `10Mbit/s`, read as bits per second. */
export const speed = z
  .string(SPEED_HINT)
  .regex(SPEED, SPEED_HINT)
  .transform((text) => {
    const [, amount, prefix] = SPEED.exec(text)!;
    return Math.round(Number(amount) * 1000 ** PREFIXES.indexOf(prefix.toLowerCase()));
  })
  .refine((bits) => bits >= 1 && bits <= 1e15, 'expected a speed from 1bit/s to 1000Tbit/s');

export const optionalPath = z.string().min(1).optional();

const SIZE = /^(\d+(?:\.\d+)?) ?([kKmMgGtT]?)([iI]?)([bB]?)$/;
const SIZE_HINT = 'expected a number of bytes, or a size such as 64MB or 64MiB';

/** `MB` is a million bytes. `MiB` is 2^20, and so is a bare `M`, as in dd and Docker. */
function parseSize(text: string): number {
  const [, amount, prefix, binary, unit] = SIZE.exec(text)!;
  return Math.round(
    Number(amount) * (unit && !binary ? 1000 : 1024) ** PREFIXES.indexOf(prefix.toLowerCase()),
  );
}

/** A number of bytes, or a size such as `64MiB`. */
export function size(
  least: number,
  most: number = Number.MAX_SAFE_INTEGER,
): z.ZodType<number, number | string> {
  const bytes = z
    .int()
    .min(least, `expected at least ${least} bytes`)
    .max(most, `expected at most ${most} bytes`);
  return z
    .union([bytes, z.string().regex(SIZE, SIZE_HINT)], SIZE_HINT)
    .transform((value) => (typeof value === 'string' ? parseSize(value) : value))
    .pipe(bytes);
}

const PERCENTAGE_HINT = 'expected a percentage from 0 to 100, such as 99.9';

export const percentage: z.ZodType<number, number | string> = z
  .union(
    [
      z
        .number()
        .min(0)
        .max(100)
        .refine((value) => value === 0 || value >= 1, `${PERCENTAGE_HINT}, not a ratio`),
      z.string().regex(/^(?:100(?:\.0+)?|[1-9]\d?(?:\.\d+)?)(?: ?%)?$|^0(?:\.\d+)? ?%$/, PERCENTAGE_HINT),
    ],
    PERCENTAGE_HINT,
  )
  .transform((value) => parseFloat(String(value)));

/** A number, or a range such as `8000-8100`. */
export function numberRange(least: number, most: number): z.ZodType<NumberRange, number | string> {
  const hint = `expected a number from ${least} to ${most}, or a range such as 10-20`;
  return z
    .union([z.int().min(least).max(most), z.string().regex(NUMBER_RANGE, hint)], hint)
    .transform((value, context) => {
      const range = parseRange(String(value), least, most);
      if (!range) context.addIssue(hint);
      return range ?? z.NEVER;
    });
}

export const portRange = numberRange(1, 65_535);

export const address = z.string().transform((text, context): Address => {
  const parsed = Address.parse(text);
  if (!parsed) context.addIssue('expected an IP address');
  return parsed ?? z.NEVER;
});

export const SUBNET_HINT =
  'expected an IP address or a subnet, such as 10.1.0.0/16; a list may also hold names from subnets';

/** The loader puts the prefixes of a named subnet in the place of its name. */
export const subnet = z.string().transform((text, context): Subnet => {
  const parsed = Subnet.parse(text);
  if (!parsed) context.addIssue(SUBNET_HINT);
  return parsed ?? z.NEVER;
});
