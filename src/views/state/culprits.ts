import { Address } from '../../common/address';
import { Subnet } from '../../common/subnet';
import type { Micros } from '../../common/time';
import type { Transaction } from '../../protocols/core/transaction';
import type { Window } from '../model';
import { Breakdown } from './breakdown';
import { Tally } from './tally';
import type { Windows } from './windows';

export const enum Blame {
  Server,
  /** The network between the probe and the client. */
  ClientPath,
  ServerPath,
  Unknown,
  Failure,
  Count,
}

/** Clients that share such a prefix are taken to share their path. */
const enum Site {
  V4Prefix = 24,
  V6Prefix = 64,
}

const CAPACITY = 2048;

export interface Culprit {
  readonly blame: Blame;
  readonly applicationId: number;
  /** A server, or a subnet of clients. */
  readonly address: string;
  readonly network: Address;
  /** Of the slow or failed transactions alone. */
  readonly tally: Float64Array;
}

function blameOf({ session }: Transaction, tally: Float64Array): Blame {
  if (tally[Tally.Failed] > 0) return Blame.Failure;
  if (tally[Tally.Splits] === 0) return Blame.Unknown;
  if (tally[Tally.ServerSum] >= tally[Tally.RoundTripSum]) return Blame.Server;
  return session.clientRoundTrip >= session.serverRoundTrip ? Blame.ClientPath : Blame.ServerPath;
}

/** Slow and failed transactions, by whose fault they were. */
export class Culprits {
  readonly breakdown: Breakdown;
  private readonly site = new Address();

  constructor(windows: Windows) {
    this.breakdown = new Breakdown(windows, 1, CAPACITY);
  }

  add(transaction: Transaction, tally: Float64Array, time: Micros): void {
    const { client, server } = transaction.session;
    const blame = blameOf(transaction, tally);
    const group = transaction.application.id * Blame.Count + blame;
    this.breakdown.add(tally, time, group, blame === Blame.ClientPath ? this.siteOf(client) : server);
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
      const address = (blame === Blame.ClientPath ? new Subnet(network, prefix) : network).toString();
      culprits.push({ blame, applicationId, address, network, tally: tally.slice() });
    });
    return culprits.sort((a, b) => b.tally[Tally.Transactions] - a.tally[Tally.Transactions]);
  }

  private siteOf(client: Address): Address {
    const { site } = this;
    site.w0 = client.w0;
    site.w1 = client.w1;
    site.w2 = client.isV4 ? client.w2 : 0;
    site.w3 = client.isV4 ? client.w3 & (-1 << (32 - Site.V4Prefix)) : 0;
    return site;
  }
}
