import { Address } from '../../common/address';
import { Subnet } from '../../common/subnet';
import type { Micros } from '../../common/time';
import type { Session } from '../../protocols/core/session';
import type { Transaction } from '../../protocols/core/transaction';
import type { Window } from '../model';
import { Breakdown } from './breakdown';
import { Tally } from './tally';
import type { Windows } from './windows';

export const enum Blame {
  Server,
  /** The network between the probe and a subnet: that of the client, or of a host that is pinged. */
  SitePath,
  ServerPath,
  Unknown,
  Failure,
  Count,
}

/** Hosts that share such a prefix are taken to share their path. */
const enum Site {
  V4Prefix = 24,
  V6Prefix = 64,
}

const CAPACITY = 2048;

export interface Culprit {
  readonly blame: Blame;
  readonly applicationId: number;
  /** A server or a subnet. */
  readonly address: string;
  readonly network: Address;
  /** Of the slow or failed transactions alone. */
  readonly tally: Float64Array;
}

function isPing(session: Session): boolean {
  return session.protocol.name === 'icmp';
}

function blameOf({ session }: Transaction, tally: Float64Array): Blame {
  if (tally[Tally.Failed] > 0) return Blame.Failure;
  // A kernel answers a ping at once.
  if (isPing(session)) return Blame.SitePath;
  if (tally[Tally.Splits] === 0) return Blame.Unknown;
  if (tally[Tally.ServerSum] >= tally[Tally.RoundTripSum]) return Blame.Server;
  return session.clientRoundTrip >= session.serverRoundTrip ? Blame.SitePath : Blame.ServerPath;
}

/** Slow and failed transactions, by whose fault they were. */
export class Culprits {
  readonly breakdown: Breakdown;
  private readonly site = new Address();

  constructor(windows: Windows) {
    this.breakdown = new Breakdown(windows, 1, CAPACITY);
  }

  add(transaction: Transaction, tally: Float64Array, time: Micros): void {
    const { session, application } = transaction;
    const blame = blameOf(transaction, tally);
    const address =
      blame === Blame.SitePath
        ? this.siteOf(isPing(session) ? session.server : session.client)
        : session.server;
    this.breakdown.add(tally, time, application.id * Blame.Count + blame, address);
  }

  /** Those with most transactions first. */
  read(window: Window): Culprit[] {
    const { breakdown } = this;
    const culprits: Culprit[] = [];
    breakdown.rows.forEach((slot) => {
      const tally = breakdown.tally(slot, window);
      if (tally[Tally.Transactions] === 0) return;
      const blame = breakdown.group(slot) % Blame.Count;
      const applicationId = Math.floor(breakdown.group(slot) / Blame.Count);
      const network = breakdown.address(slot);
      const prefix = network.isV4 ? Site.V4Prefix : Site.V6Prefix;
      const address = (blame === Blame.SitePath ? new Subnet(network, prefix) : network).toString();
      culprits.push({ blame, applicationId, address, network, tally: tally.slice() });
    });
    return culprits.sort((a, b) => b.tally[Tally.Transactions] - a.tally[Tally.Transactions]);
  }

  private siteOf(host: Address): Address {
    const { site } = this;
    site.w0 = host.w0;
    site.w1 = host.w1;
    site.w2 = host.isV4 ? host.w2 : 0;
    site.w3 = host.isV4 ? host.w3 & (-1 << (32 - Site.V4Prefix)) : 0;
    return site;
  }
}
