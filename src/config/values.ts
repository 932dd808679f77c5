import { z } from 'zod';
import { Address } from '../util/address';
import { Subnet } from '../util/subnet';
import { type Micros, Time } from '../util/time';

const UNITS: Readonly<Record<string, Micros>> = {
  us: 1,
  µs: 1,
  ms: Time.Millisecond,
  s: Time.Second,
  m: Time.Minute,
  h: Time.Hour,
  d: Time.Day,
};
const DURATION_PART = /(\d+(?:\.\d+)?) ?(us|µs|ms|s|m|h|d)/g;
const DURATION = new RegExp(`^(?:${DURATION_PART.source})+$`);
const DURATION_HINT = 'expected a duration with a unit, such as 250ms, 30s or 1h30m';

function parseDuration(text: string): Micros {
  const parts = [...text.matchAll(DURATION_PART)];
  return Math.round(parts.reduce((total, [, amount, unit]) => total + Number(amount) * UNITS[unit], 0));
}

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

const SPEED = /^(\d+(?:\.\d+)?) ?([kMGT]?)(?:bit\/s|bps)$/;
const SPEED_HINT = 'expected a speed with a unit, such as 100Mbit/s or 2.5Gbit/s';
const PREFIXES = ['', 'k', 'M', 'G', 'T'];

/** A speed such as `10Mbit/s`, read as bits per second. */
export const speed = z
  .string(SPEED_HINT)
  .regex(SPEED, SPEED_HINT)
  .transform((text) => {
    const [, amount, prefix] = SPEED.exec(text)!;
    return Math.round(Number(amount) * 1000 ** PREFIXES.indexOf(prefix));
  })
  .refine((bits) => bits >= 1 && bits <= 1e15, 'expected a speed from 1bit/s to 1000Tbit/s');

export const optionalPath = z.string().min(1).optional();

export const port = z.int().min(1).max(65_535);

export const address = z.string().transform((text, context): Address => {
  const parsed = Address.parse(text);
  if (!parsed) context.addIssue('expected an IP address');
  return parsed ?? z.NEVER;
});

export const subnet = z.string().transform((text, context): Subnet => {
  const parsed = Subnet.parse(text);
  if (!parsed) context.addIssue('expected an IP address or a subnet, such as 10.1.0.0/16');
  return parsed ?? z.NEVER;
});
