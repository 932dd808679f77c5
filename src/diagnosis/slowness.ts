import { totalOf } from '../flows/waits';
import type { Transaction } from '../protocols/framework/transaction';
import { Cause, networkTime, Part, serverTime } from '../records/account';
import type { Slowness } from '../records/transaction';
import { type Micros, Time } from '../util/time';
import type { Draft } from './draft';

export interface Limits {
  readonly slowAfter: Micros;
  /** In bits per second. A transfer at this rate is no fault of the network. */
  readonly floorRate: number;
}

/** Takes up to `allowance` off these parts in turn, and returns what is left of it. */
function forgive(parts: Micros[], allowance: Micros, ...order: Part[]): Micros {
  let left = allowance;
  for (const part of order) {
    const forgiven = Math.min(left, parts[part]);
    parts[part] -= forgiven;
    left -= forgiven;
  }
  return left;
}

/** The account, less all that is nobody's fault. */
function whatRemains(draft: Draft, transaction: Transaction, { slowAfter, floorRate }: Limits): Micros[] {
  const parts = [...draft.parts];
  const bits = 8 * (transaction.requestOctets + transaction.responseOctets);
  parts[Part.Requested] = 0;
  forgive(parts, draft.mayBeIdle, Part.Unknown);
  if (draft.roundTrip < slowAfter) {
    // Slow start's share is forgiven only where it was used, which leaves the one round trip that all need.
    forgive(
      parts,
      Math.min(draft.extraRoundTrips, Math.max(0, parts[Part.Path] - draft.roundTrip)),
      Part.Path,
    );
  }
  const unused = forgive(parts, (bits * Time.Second) / floorRate, Part.Queue, Part.Path, Part.Loss);
  // A sender that keeps up the floor rate has not stalled between its writes.
  forgive(parts, Math.min(unused, draft.briefPauses), Part.ServerStall, Part.ClientStall);
  return parts;
}

function largest(parts: readonly Micros[], ...among: Part[]): Part {
  return among.reduce((best, part) => (parts[part] > parts[best] ? part : best));
}

/** The party with most of the time, unless time that is unknown could change that. */
function causeOf(parts: readonly Micros[], unmeasuredPath: Micros): [Cause, Part] {
  const doubtfulPath = Math.min(unmeasuredPath, parts[Part.Path]);
  const network = networkTime(parts) - doubtfulPath;
  const server = serverTime(parts);
  const client = parts[Part.ClientStall];
  const [most, second] = [network, server, client].sort((a, b) => b - a);
  if (most <= second + parts[Part.Unknown] + doubtfulPath && parts[Part.Unknown] + doubtfulPath > 0)
    return [Cause.Unknown, Part.Unknown];
  if (most === server) {
    if (parts[Part.Dependency] > server / 2) return [Cause.Dependency, Part.Dependency];
    return [Cause.Server, largest(parts, Part.Processing, Part.ServerStall)];
  }
  if (most === client) return [Cause.Client, Part.ClientStall];
  return [Cause.Network, largest(parts, Part.Path, Part.Queue, Part.Loss)];
}

/** Undefined unless the transaction is slow. */
export function slownessOf(draft: Draft, transaction: Transaction, limits: Limits): Slowness | undefined {
  if (totalOf(draft.parts) <= limits.slowAfter) return undefined;
  const remains = whatRemains(draft, transaction, limits);
  const delay = totalOf(remains);
  if (delay <= limits.slowAfter) return undefined;
  const [cause, reason] = causeOf(remains, draft.unmeasuredPath);
  // The probe saw each copy of the request and no answer, so the loss was beyond it.
  const isLostDatagram = reason === Part.Loss && !transaction.stopwatch;
  return {
    cause,
    reason,
    delay,
    limit: limits.slowAfter,
    isClientSide: !isLostDatagram && draft.clientRoundTrip >= draft.serverRoundTrip,
    roundTrip: draft.roundTrip,
    segments: transaction.stopwatch?.segments ?? 0,
    resentSegments: transaction.stopwatch?.resentSegments ?? 0,
    dependency: cause === Cause.Dependency ? transaction.dependency?.session : undefined,
  };
}
