import {
  type Account,
  Cause,
  CLIENT_PARTS,
  clientTime,
  NETWORK_PARTS,
  networkTime,
  Part,
  partsOf,
  SERVER_PARTS,
  serverTime,
  timeIn,
  totalOf,
} from '../records/account';
import { roundTripOf, type Timing } from '../records/timing';
import type { Slowness, TransactionFacts } from '../records/transaction';
import { type Micros, Time } from '../util/time';
import type { Dependency } from './dependencies';

export interface Limits {
  readonly slowAfter: Micros;
  /** In bits per second. A transfer at this rate is no fault of the network. */
  readonly floorRate: number;
}

const SERVER_ITSELF = SERVER_PARTS.filter((part) => part !== Part.Dependency);
const UNKNOWN = partsOf('unknown');

/** Takes up to `allowance` off a part, and returns what is left of the allowance. */
function forgive(parts: Micros[], part: Part, allowance: Micros): Micros {
  const forgiven = Math.min(allowance, parts[part]);
  parts[part] -= forgiven;
  return allowance - forgiven;
}

/** The account, less all that is nobody's fault. */
function whatRemains(transaction: TransactionFacts, timing: Timing, limits: Limits): Account {
  const parts = timing.account.slice();
  const roundTrip = roundTripOf(timing);
  forgive(parts, Part.Unknown, timing.mayBeIdle);
  // Slow start's share is forgiven only where it was used, which leaves the one round trip that all need.
  if (roundTrip < limits.slowAfter)
    forgive(parts, Part.Path, Math.min(timing.extraRoundTrips, Math.max(0, parts[Part.Path] - roundTrip)));
  let left = (8 * (transaction.requestOctets + transaction.responseOctets) * Time.Second) / limits.floorRate;
  for (const part of [Part.Queue, Part.Path, Part.Loss]) left = forgive(parts, part, left);
  // A sender that keeps up the floor rate has not stalled between its writes.
  forgive(parts, Part.ClientStall, forgive(parts, Part.ServerStall, Math.min(left, timing.briefPauses)));
  return parts;
}

function largest(parts: Account, among: readonly Part[]): Part {
  return among.reduce((best, part) => (parts[part] > parts[best] ? part : best));
}

/** The party with most of the time, unless time that is unknown could change that. */
function causeOf(parts: Account, unmeasuredPath: Micros): [Cause, Part] {
  const doubtfulPath = Math.min(unmeasuredPath, parts[Part.Path]);
  const unknown = timeIn(parts, UNKNOWN) + doubtfulPath;
  const network = networkTime(parts) - doubtfulPath;
  const server = serverTime(parts);
  const client = clientTime(parts);
  const most = Math.max(network, server, client);
  const second = Math.max(Math.min(network, server), Math.min(Math.max(network, server), client));
  if (unknown > 0 && most <= second + unknown) return [Cause.Unknown, largest(parts, UNKNOWN)];
  if (most === server) {
    if (parts[Part.Dependency] > server / 2) return [Cause.Dependency, Part.Dependency];
    return [Cause.Server, largest(parts, SERVER_ITSELF)];
  }
  return most === client
    ? [Cause.Client, largest(parts, CLIENT_PARTS)]
    : [Cause.Network, largest(parts, NETWORK_PARTS)];
}

/** For a transaction without a requested wait. Undefined unless it is slow. */
export function slownessOf(
  transaction: TransactionFacts,
  timing: Timing,
  dependency: Dependency | undefined,
  limits: Limits,
): Slowness | undefined {
  const remains = whatRemains(transaction, timing, limits);
  const delay = totalOf(remains);
  if (delay <= limits.slowAfter) return undefined;
  const [cause, reason] = causeOf(remains, timing.unmeasuredPath);
  // The probe saw each copy of the request and no answer, so the loss was beyond it.
  const isLostDatagram = reason === Part.Loss && !timing.isOverTcp;
  return {
    cause,
    reason,
    delay,
    limit: limits.slowAfter,
    isClientSide: !isLostDatagram && Math.max(0, timing.clientRoundTrip) >= timing.serverRoundTrip,
    roundTrip: roundTripOf(timing),
    segments: timing.segments,
    resentSegments: timing.resentSegments,
    dependency: cause === Cause.Dependency ? dependency?.session : undefined,
  };
}
