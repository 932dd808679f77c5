import { Cause, Part } from '../../../records/account';
import { Outcome } from '../../../records/outcome';
import { isPing } from '../../../records/session';
import type { Slowness, TransactionRecord } from '../../../records/transaction';
import { Address, AddressLayout } from '../../../util/address';
import { Subnet } from '../../../util/subnet';
import type { SourceContext } from '../../table';
import { PairKey } from './pair-key';
import { StatsTable } from './stats-table';
import { TransactionStats } from './transaction-stats';
import type { Window } from './windows';

/** What a culprit sums after its TransactionStats, mostly from each transaction's Slowness. */
export const enum Evidence {
  Limits = TransactionStats.Length,
  RoundTrips = Limits + 1,
  Segments = Limits + 2,
  ResentSegments = Limits + 3,
  Octets = Limits + 4,
  Undelivered = Limits + 5,
  /** Failures that got an error, or part of an answer. */
  BadAnswers = Limits + 6,
  Length = Limits + 7,
}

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

/** The first word of a key, from its lowest bits up: the application, the one it waits for, the Blame, the Part. */
const enum Head {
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
  /** By TransactionStats and Evidence. */
  readonly stats: Float64Array;
}

function blameOf(record: TransactionRecord, { cause, isClientSide }: Slowness): Blame {
  if (cause === Cause.Network) return isClientSide || isPing(record) ? Blame.SitePath : Blame.ServerPath;
  if (cause === Cause.Server) return Blame.Server;
  if (cause === Cause.Client) return Blame.Client;
  return cause === Cause.Dependency ? Blame.Dependency : Blame.Unknown;
}

/** Slow and failed transactions, by whose fault they were. */
export class Culprits extends StatsTable {
  private readonly site = new Address();

  constructor(source: SourceContext) {
    super(source, {
      name: 'overview',
      keyWords: PairKey.Words,
      capacity: CAPACITY,
      statsLength: Evidence.Length,
    });
  }

  add(record: TransactionRecord): void {
    const { session, application, slowness } = record;
    const { key } = this.rows;
    const blame = slowness ? blameOf(record, slowness) : Blame.Failure;
    const dependency = slowness?.dependency;
    const host =
      blame === Blame.Client || (blame === Blame.SitePath && !isPing(record))
        ? session.client
        : session.server;
    key[0] =
      application.id |
      ((dependency?.application.id ?? 0) << Head.ApplicationBits) |
      (blame << Head.BlameShift) |
      ((slowness?.reason ?? Part.Unknown) << Head.ReasonShift);
    (blame === Blame.SitePath ? this.siteOf(host) : host).store(key, 1);
    (dependency?.server ?? NOBODY).store(key, 1 + AddressLayout.Words);
    this.addEvidence(this.openAt(this.addUnderKey(record)), record);
  }

  read(window: Window): Culprit[] {
    const culprits: Culprit[] = [];
    this.rows.forEach((slot) => {
      const stats = this.stats(slot, window);
      if (stats[TransactionStats.Transactions] === 0) return;
      const head = this.head(slot);
      const blame = (head >> Head.BlameShift) & 7;
      const network = this.address(slot);
      const prefix = network.isV4 ? Site.V4Prefix : Site.V6Prefix;
      const waitsFor = {
        applicationId: (head >> Head.ApplicationBits) & Head.Application,
        address: this.address(slot, 1).toString(),
      };
      culprits.push({
        blame,
        reason: head >> Head.ReasonShift,
        applicationId: head & Head.Application,
        address: (blame === Blame.SitePath ? new Subnet(network, prefix) : network).toString(),
        network,
        waitsFor: blame === Blame.Dependency ? waitsFor : undefined,
        stats: stats.slice(),
      });
    });
    return culprits;
  }

  /** Drops the culprits of applications that have left the configuration. */
  keepOnly(isKept: (applicationId: number) => boolean): void {
    this.rows.removeWhere((slot) => !isKept(this.head(slot) & Head.Application), this.source.clock.now);
  }

  private addEvidence(at: number, record: TransactionRecord): void {
    const { floats } = this.rows;
    const { slowness } = record;
    floats[at + Evidence.Octets] += record.requestOctets + record.responseOctets;
    if (record.outcome === Outcome.Undelivered) floats[at + Evidence.Undelivered]++;
    else if (record.responded) floats[at + Evidence.BadAnswers]++;
    if (!slowness) return;
    floats[at + Evidence.Limits] += slowness.limit;
    floats[at + Evidence.RoundTrips] += slowness.roundTrip;
    floats[at + Evidence.Segments] += slowness.segments;
    floats[at + Evidence.ResentSegments] += slowness.resentSegments;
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
