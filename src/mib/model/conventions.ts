import { type Micros, Time } from '../../util/time';
import { oid, startsWith } from './oid';
import {
  Counter64,
  enumeration,
  flag,
  Integer32,
  ObjectIdentifier,
  OctetString,
  Text,
  TimeTicks,
  WrappingGauge32,
} from './types';
import { SetError } from './value';

const TC = 'SNMPv2-TC';
const RMON = 'RMON-MIB';
const RMON2 = 'RMON2-MIB';
const HCNUM = 'HCNUM-TC';

export const DisplayString = Text.size(0, 255).named('DisplayString', TC, 'Text.', '255a');
export const SnmpAdminString = Text.size(0, 255).named(
  'SnmpAdminString',
  'SNMP-FRAMEWORK-MIB',
  'UTF-8 text.',
  '255t',
);
export const OwnerString = Text.size(0, 127).named(
  'OwnerString',
  RMON,
  'Who made a row; "monitor" is the probe itself.',
);
export const PhysAddress = OctetString.named('PhysAddress', TC, 'A link-layer address.', '1x:');
export const TruthValue = flag({ true: 1, false: 2 }).named('TruthValue', TC, 'Yes or no.');
export const VariablePointer = ObjectIdentifier.named('VariablePointer', TC, 'The OID of an instance.');

/** These three take engine time. */
export const TimeStamp = TimeTicks.named('TimeStamp', TC, 'The sysUpTime at which something happened.');
export const LastCreateTime = TimeTicks.named(
  'LastCreateTime',
  RMON2,
  'The sysUpTime at which a row was last created.',
);
export const TimeFilter = TimeTicks.named(
  'TimeFilter',
  RMON2,
  'An index that hides rows unchanged since this sysUpTime.',
);

export const TimeInterval = Integer32.range(0)
  .as<Micros>(
    (duration) => duration / Time.Tick,
    (ticks) => ticks * Time.Tick,
  )
  .named('TimeInterval', TC, 'A duration in hundredths of a second.');

export const ZeroBasedCounter32 = WrappingGauge32.named(
  'ZeroBasedCounter32',
  RMON2,
  'A 32-bit counter that starts at 0.',
);
export const ZeroBasedCounter64 = Counter64.named(
  'ZeroBasedCounter64',
  HCNUM,
  'A 64-bit counter that starts at 0.',
);
export const CounterBasedGauge64 = Counter64.named('CounterBasedGauge64', HCNUM, 'A 64-bit gauge.');

export const RowStatus = enumeration({
  active: 1,
  notInService: 2,
  notReady: 3,
  createAndGo: 4,
  createAndWait: 5,
  destroy: 6,
}).named('RowStatus', TC, 'Creates, starts, stops and removes a row.');
export const EntryStatus = enumeration({ valid: 1, createRequest: 2, underCreation: 3, invalid: 4 }).named(
  'EntryStatus',
  RMON,
  'Creates, starts, stops and removes a row.',
);
export const StorageType = enumeration({
  other: 1,
  volatile: 2,
  nonVolatile: 3,
  permanent: 4,
  readOnly: 5,
}).named('StorageType', TC, 'Whether a row outlives a restart.');

/** The eleven octets of a DateAndTime in UTC, from microseconds since 1970. */
export function dateAndTimeOctets(wallTime: Micros): Buffer {
  const date = new Date(wallTime / Time.Millisecond);
  const year = date.getUTCFullYear();
  const day = [year >> 8, year & 0xff, date.getUTCMonth() + 1, date.getUTCDate()];
  const time = [date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds()];
  return Buffer.from([...day, ...time, Math.floor(date.getUTCMilliseconds() / 100), '+'.charCodeAt(0), 0, 0]);
}

function wallTimeOf(octets: Buffer): Micros | null {
  if (octets.readUInt16BE(0) === 0) return null;
  const [month, day, hour, minute, second, tenths, sign, zoneHours = 0, zoneMinutes = 0] = octets.subarray(2);
  const east = (sign === '-'.charCodeAt(0) ? -1 : 1) * (zoneHours * 60 + zoneMinutes);
  return (
    Date.UTC(octets.readUInt16BE(0), month - 1, day, hour, minute - east, second, tenths * 100) *
    Time.Millisecond
  );
}

/** Takes calendar time (`clock.wallTime()`), or null for "never", which is all zeros. */
export const DateAndTime = OctetString.sizes(8, 11)
  .as<Micros | null>((time) => (time === null ? Buffer.alloc(8) : dateAndTimeOctets(time)), wallTimeOf)
  .named('DateAndTime', TC, 'A calendar time.', '2d-1d-1d,1d:1d:1d.1d,1a1d:1d');

export const IF_INDEX = oid('1.3.6.1.2.1.2.2.1.1');
export const ZERO_DOT_ZERO = oid('0.0');

/** ifIndex.N on the wire, and the source's number N in the program. 0.0 is number 0. */
const AnySource = ObjectIdentifier.as<number>(
  (source) => (source === 0 ? ZERO_DOT_ZERO : [...IF_INDEX, source]),
  (arcs) => {
    if (arcs.length === IF_INDEX.length + 1 && startsWith(arcs, IF_INDEX) && arcs.at(-1)) return arcs.at(-1)!;
    if (arcs.join('.') === '0.0') return 0;
    throw new SetError('wrongValue', 'expected an instance of ifIndex');
  },
);

/** A data source in the modules that give it no convention. */
export const SourceOid = AnySource.unless((source, { engine }) =>
  engine.sources[source - 1] ? undefined : `there is no source ${source}`,
);
export const DataSource = SourceOid.named(
  'DataSource',
  RMON2,
  'The capture source that a row watches, as ifIndex.N.',
);
export const DataSourceOrZero = AnySource.unless((source, context) =>
  source === 0 ? undefined : SourceOid.codec.conflict?.(source, context),
).named('DataSourceOrZero', 'APM-MIB', 'A capture source as ifIndex.N, or 0.0.');
