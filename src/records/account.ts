// A transaction's time by who was being waited for. The browser shares this file, so it imports only types.
import type { Micros } from '../util/time';

/** Whoever a transaction was waiting for, and why. DECLARATIONS has the rest of each. */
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

/** The means over a finding's slow transactions, in words. */
export interface Figures {
  /** The time in the part that the finding is about. */
  readonly time: string;
  readonly roundTrip: string;
  /** The rate of a bulk transfer, and the share of segments that were retransmitted, where there is one. */
  readonly rate: string | undefined;
  readonly resent: string | undefined;
}

interface Declaration {
  /** The values of the labels `party` and `reason`. */
  readonly party: Party;
  readonly reason: string;
  /** Its field in the API's account, and its CSV column. */
  readonly key: `${string}_seconds`;
  /** Its column in the terminal. */
  readonly heading: string;
  /** What the page calls it, and the class in the style sheet that colours it. */
  readonly words: string;
  readonly tone: string;
  /** A finding's sentence, if this part can be why a transaction is slow. */
  readonly evidence?: (figures: Figures) => string;
}

const DECLARATIONS = {
  [Part.Path]: {
    party: 'network',
    reason: 'path',
    key: 'network_path_seconds',
    heading: 'PATH',
    words: 'round trips',
    tone: 'path',
    evidence: ({ time, roundTrip }) =>
      `A round trip takes ${roundTrip}, and each spent ${time} on round trips.`,
  },
  [Part.Queue]: {
    party: 'network',
    reason: 'queue',
    key: 'network_queue_seconds',
    heading: 'QUEUE',
    words: 'queueing',
    tone: 'queue',
    evidence: ({ time, roundTrip, rate }) =>
      `Each spent ${time} in queues or on a narrow link${rate ? `, moving at ${rate}` : ''}; the quickest round trip takes ${roundTrip}.`,
  },
  [Part.Loss]: {
    party: 'network',
    reason: 'loss',
    key: 'network_loss_seconds',
    heading: 'LOSS',
    words: 'packet loss',
    tone: 'loss',
    evidence: ({ time, resent }) =>
      `Each waited ${time} for lost packets${resent ? `; ${resent} of their segments were sent again` : ''}.`,
  },
  [Part.Processing]: {
    party: 'server',
    reason: 'processing',
    key: 'server_processing_seconds',
    heading: 'PROCESSING',
    words: 'processing',
    tone: 'server',
    evidence: ({ time, roundTrip }) =>
      `The server took ${time} to begin each answer, and a round trip takes ${roundTrip}.`,
  },
  [Part.ServerStall]: {
    party: 'server',
    reason: 'stall',
    key: 'server_stall_seconds',
    heading: 'STALL',
    words: 'stalled',
    tone: 'server-stall',
    evidence: ({ time }) => `The server stopped sending or reading for ${time} in the middle of each.`,
  },
  [Part.Dependency]: {
    party: 'server',
    reason: 'dependency',
    key: 'server_dependency_seconds',
    heading: 'DEPENDENCY',
    words: 'another server',
    tone: 'dependency',
    evidence: ({ time }) => `The server waited ${time} of each for a request of its own.`,
  },
  [Part.ClientStall]: {
    party: 'client',
    reason: 'stall',
    key: 'client_stall_seconds',
    heading: 'CLIENT',
    words: 'stalled',
    tone: 'client',
    evidence: ({ time }) => `The client stopped sending or reading for ${time} in the middle of each.`,
  },
  [Part.Requested]: {
    party: 'none',
    reason: 'requested',
    key: 'requested_seconds',
    heading: 'REQUESTED',
    words: 'long polls, streams',
    tone: 'requested',
  },
  [Part.Unknown]: {
    party: 'unknown',
    reason: 'unknown',
    key: 'unknown_seconds',
    heading: 'UNKNOWN',
    words: 'no evidence',
    tone: 'unknown',
    evidence: ({ time }) =>
      `The packets do not show whether ${time} of each went to the network or to the server.`,
  },
} as const satisfies Record<Exclude<Part, Part.Count>, Declaration>;

export type AccountKey = (typeof DECLARATIONS)[keyof typeof DECLARATIONS]['key'];
export type PartDeclaration = Declaration & { readonly key: AccountKey };

/** By Part: an object lists its numeric keys in ascending order. */
export const PARTS: readonly PartDeclaration[] = Object.values(DECLARATIONS);

export function partsOf(party: Party): Part[] {
  return PARTS.flatMap((declaration, part) => (declaration.party === party ? part : []));
}

/** A transaction's time by Part. The parts add up to the whole. */
export type Account = ArrayLike<Micros>;

// Negative zeros make V8 store doubles from the start, where it would copy the array at the first fraction.
const NO_TIME = Array.from(PARTS, () => -0);
export const NETWORK_PARTS: readonly Part[] = partsOf('network');
export const SERVER_PARTS: readonly Part[] = partsOf('server');
export const CLIENT_PARTS: readonly Part[] = partsOf('client');

export function noAccount(): Micros[] {
  return NO_TIME.slice();
}

export function totalOf(account: Account): Micros {
  let total = 0;
  for (let part = 0; part < Part.Count; part++) total += account[part];
  return total;
}

export function timeIn(account: Account, parts: readonly Part[]): Micros {
  let total = 0;
  for (let at = 0; at < parts.length; at++) total += account[parts[at]];
  return total;
}

export function networkTime(account: Account): Micros {
  return timeIn(account, NETWORK_PARTS);
}

export function serverTime(account: Account): Micros {
  return timeIn(account, SERVER_PARTS);
}

export function clientTime(account: Account): Micros {
  return timeIn(account, CLIENT_PARTS);
}

export function addAccount(to: Micros[], from: Account): void {
  for (let part = 0; part < Part.Count; part++) to[part] += from[part];
}

/** Moves as much of `amount` as there is, and returns how much that was. */
export function moveTime(account: Micros[], from: Part, to: Part, amount: Micros = Infinity): Micros {
  const moved = Math.min(amount, account[from]);
  account[from] -= moved;
  account[to] += moved;
  return moved;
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

/** `dependency` is a server that waits for another. `unknown` is slowness that the packets do not explain. */
export type CauseName = Exclude<Party, 'none'> | 'dependency';

/** By Cause. */
export const CAUSE_NAMES: readonly CauseName[] = Object.values({
  [Cause.Network]: 'network',
  [Cause.Server]: 'server',
  [Cause.Client]: 'client',
  [Cause.Dependency]: 'dependency',
  [Cause.Unknown]: 'unknown',
} satisfies Record<Exclude<Cause, Cause.Count>, CauseName>);
