// Reads --host, --port, --from and --to.
import type { Config } from '../config/schema';
import type { Selection, TimeBound } from '../config/selection';
import { DURATION, parseDuration } from '../util/duration';
import { UserError } from '../util/errors';
import { type NumberRange, parseRange } from '../util/number-range';
import { Subnet } from '../util/subnet';
import { type Micros, Time } from '../util/time';
import type { AnalyzeFlags } from './flags';

const DATE_TIME =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d?:\d\d)(?:(:\d\d)(?:[.,](\d+))?)?)? ?(?:(Z|UTC|GMT)|([+-]\d\d):?(\d\d)?)?$/i;
/** Three years. No capture is that long, and none is from before 1973. */
const LEAST_EPOCH_SECONDS = 1e8;

function refuse(flag: string, text: string, expected: string): never {
  throw new UserError(`${flag} ${text}: expected ${expected}`);
}

function calendarTime(text: string): Micros | undefined {
  const match = DATE_TIME.exec(text);
  if (!match) return undefined;
  const [, date, minute = '00:00', second = ':00', fraction = '0', utc, zoneHours, zoneMinutes = '00'] =
    match;
  // Date.parse would take 30 February for a day in March.
  if (new Date(date).getUTCDate() !== Number(date.slice(-2))) return undefined;
  const zone = utc ? 'Z' : zoneHours ? `${zoneHours}:${zoneMinutes}` : '';
  const whole = Date.parse(`${date}T${minute.padStart(5, '0')}${second}${zone}`);
  return Number.isNaN(whole) ? undefined : whole * Time.Millisecond + Number(`0.${fraction}`) * Time.Second;
}

function timeBound(flag: string, text: string | undefined): TimeBound | undefined {
  if (text === undefined) return undefined;
  const amount = text.replace(/^\+/, '');
  if (DURATION.test(amount)) return { time: parseDuration(amount), isOffset: true };
  if (/^\d+(\.\d+)?$/.test(amount))
    return { time: parseDuration(`${amount}s`), isOffset: Number(amount) < LEAST_EPOCH_SECONDS };
  const expected =
    'a date and time such as "2026-03-01 14:30" or 2026-03-01T13:30:00Z, or an offset such as 90s';
  return { time: calendarTime(text) ?? refuse(flag, text, expected), isOffset: false };
}

function hostsOf(text: string, named: Config['subnets']): Subnet | Subnet[] {
  if (!Subnet.parse(text) && Object.hasOwn(named, text)) return named[text];
  return Subnet.parse(text) ?? refuse('--host', text, 'an IP address, a subnet, or a name from subnets');
}

function portsOf(text: string): NumberRange {
  return (
    parseRange(text, 1, 65_535) ??
    refuse('--port', text, 'a port from 1 to 65535, or a range such as 8000-8100')
  );
}

function items(values: readonly string[] = []): string[] {
  return values.flatMap((value) => value.split(',')).map((item) => item.trim());
}

/** Undefined if the flags leave nothing out. */
export function selectionOf(flags: AnalyzeFlags, { subnets }: Config): Selection | undefined {
  const hosts = items(flags.host).flatMap((text) => hostsOf(text, subnets));
  const ports = items(flags.port).map(portsOf);
  const [from, to] = [timeBound('--from', flags.from), timeBound('--to', flags.to)];
  if (from && to && from.isOffset === to.isOffset && from.time >= to.time)
    throw new UserError('--to must be later than --from');
  return hosts.length + ports.length > 0 || from || to ? { hosts, ports, from, to } : undefined;
}
