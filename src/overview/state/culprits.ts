import { Cause, Part } from '../../records/account';
import { Outcome } from '../../records/outcome';
import { isPing } from '../../records/session';
import type { Slowness, TransactionRecord } from '../../records/transaction';
import { Address, AddressLayout } from '../../util/address';
import { Subnet } from '../../util/subnet';
import type { Micros } from '../../util/time';
import type { Window } from '../model';
import { Breakdown } from './breakdown';
import { Evidence, TransactionStats } from './tally';
import type { Windows } from './windows';

export const enum Blame {
  Server,
  /** The network between the probe and a subnet: that of the client, or of a host that is pinged. */
  SitePath,
  ServerPath,
  Client,
  Dependency,
  Unknown,
  Failure,
}

/** Hosts that share such a prefix are taken to share their path. */
const enum Site {
  V4Prefix = 24,
  V6Prefix = 64,
}

/** The bits of a row's group. The lowest hold its application. */
const enum Group {
  ApplicationBits = 12,
  Application = (1 << ApplicationBits) - 1,
  BlameShift = 2 * ApplicationBits,
  ReasonShift = BlameShift + 3,
}

const CAPACITY = 2048;
const NOBODY = new Address();

/** The slow or failed transactions of one application that one host or site is to blame for, for one reason. */
export interface Culprit {
  readonly blame: Blame;
  readonly reason: Part;
  readonly applicationId: number;
  /** A server, a client or a subnet. For a dependency it is the server that waits. */
  readonly address: string;
  readonly network: Address;
  /** The server that a dependency waits for. */
  readonly waitsFor: { readonly applicationId: number; readonly address: string } | undefined;
  /** By Tally and Evidence. */
  readonly tally: Float64Array;
}

function blameOf(record: TransactionRecord, { cause, isClientSide }: Slowness): Blame {
  if (cause === Cause.Network) return isClientSide || isPing(record) ? Blame.SitePath : Blame.ServerPath;
  if (cause === Cause.Server) return Blame.Server;
  if (cause === Cause.Client) return Blame.Client;
  return cause === Cause.Dependency ? Blame.Dependency : Blame.Unknown;
}

/** Slow and failed transactions, by whose fault they were. */
export class Culprits {
  readonly breakdown: Breakdown;
  private readonly site = new Address();
  private readonly tally = new Float64Array(Evidence.Length);

  constructor(windows: Windows) {
    this.breakdown = new Breakdown(windows, 2, CAPACITY, Evidence.Length);
  }

  add(record: TransactionRecord, tally: Float64Array, time: Micros): void {
    const { session, application, slowness } = record;
    const { key } = this.breakdown.rows;
    const blame = slowness ? blameOf(record, slowness) : Blame.Failure;
    const dependency = slowness?.dependency;
    const host =
      blame === Blame.Client || (blame === Blame.SitePath && !isPing(record))
        ? session.client
        : session.server;
    key[0] =
      application.id |
      ((dependency?.application.id ?? 0) << Group.ApplicationBits) |
      (blame << Group.BlameShift) |
      ((slowness?.reason ?? Part.Unknown) << Group.ReasonShift);
    (blame === Blame.SitePath ? this.siteOf(host) : host).store(key, 1);
    (dependency?.server ?? NOBODY).store(key, 1 + AddressLayout.Words);
    this.breakdown.addToKey(this.withEvidence(record, tally), 0, time, 1);
  }

  read(window: Window): Culprit[] {
    const { breakdown } = this;
    const culprits: Culprit[] = [];
    breakdown.rows.forEach((slot) => {
      const tally = breakdown.tally(slot, window);
      if (tally[TransactionStats.Transactions] === 0) return;
      const group = breakdown.group(slot);
      const blame = (group >> Group.BlameShift) & 7;
      const network = breakdown.address(slot);
      const prefix = network.isV4 ? Site.V4Prefix : Site.V6Prefix;
      const waitsFor = {
        applicationId: (group >> Group.ApplicationBits) & Group.Application,
        address: breakdown.address(slot, 1).toString(),
      };
      culprits.push({
        blame,
        reason: group >> Group.ReasonShift,
        applicationId: group & Group.Application,
        address: (blame === Blame.SitePath ? new Subnet(network, prefix) : network).toString(),
        network,
        waitsFor: blame === Blame.Dependency ? waitsFor : undefined,
        tally: tally.slice(),
      });
    });
    return culprits;
  }

  private withEvidence(record: TransactionRecord, ofTransaction: Float64Array): Float64Array {
    const { tally } = this;
    const { slowness, outcome } = record;
    const isUndelivered = outcome === Outcome.Undelivered;
    tally.set(ofTransaction);
    tally[Evidence.Limits] = slowness?.limit ?? 0;
    tally[Evidence.RoundTrips] = slowness?.roundTrip ?? 0;
    tally[Evidence.Segments] = slowness?.segments ?? 0;
    tally[Evidence.ResentSegments] = slowness?.resentSegments ?? 0;
    tally[Evidence.Octets] = record.requestOctets + record.responseOctets;
    tally[Evidence.Undelivered] = isUndelivered ? 1 : 0;
    tally[Evidence.BadAnswers] = record.responded && !isUndelivered ? 1 : 0;
    return tally;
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
