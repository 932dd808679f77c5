import type { Micros } from '../util/time';

/** Whoever a transaction was waiting for, and why. */
export const enum Part {
  Path,
  Queue,
  Loss,
  Processing,
  ServerStall,
  Dependency,
  ClientStall,
  Requested,
  Unknown,
  Count,
}

export type Party = 'network' | 'server' | 'client' | 'none' | 'unknown';
export type Reason =
  'path' | 'queue' | 'loss' | 'processing' | 'stall' | 'dependency' | 'requested' | 'unknown';

/** By Part. */
export const PARTS: readonly { readonly party: Party; readonly reason: Reason }[] = [
  { party: 'network', reason: 'path' },
  { party: 'network', reason: 'queue' },
  { party: 'network', reason: 'loss' },
  { party: 'server', reason: 'processing' },
  { party: 'server', reason: 'stall' },
  { party: 'server', reason: 'dependency' },
  { party: 'client', reason: 'stall' },
  { party: 'none', reason: 'requested' },
  { party: 'unknown', reason: 'unknown' },
];

/** A transaction's time by Part. The parts add up to the whole. */
export type Account = readonly Micros[];

export function noAccount(): Micros[] {
  // Negative zeros make V8 store doubles from the start, where it would copy the array at the first fraction.
  return [-0, -0, -0, -0, -0, -0, -0, -0, -0];
}

export function networkTime(account: Account): Micros {
  return account[Part.Path] + account[Part.Queue] + account[Part.Loss];
}

export function serverTime(account: Account): Micros {
  return account[Part.Processing] + account[Part.ServerStall] + account[Part.Dependency];
}

/** Why a transaction was slow. */
export const enum Cause {
  Network,
  Server,
  Client,
  Dependency,
  Unknown,
  Count,
}

/** By Cause. */
export const CAUSE_NAMES: readonly (Exclude<Party, 'none'> | 'dependency')[] = [
  'network',
  'server',
  'client',
  'dependency',
  'unknown',
];
