import { Cause, Part } from '../../../records/account';
import { Outcome } from '../../../records/outcome';
import { isPing } from '../../../records/session';
import type { Slowness, TransactionRecord } from '../../../records/transaction';
import { Address, AddressLayout } from '../../../util/address';
import type { SourceContext } from '../../table';
import type { Noted } from './notable';
import { PairKey } from './pair-key';
import { siteOf } from './site';
import { StatsTable } from './stats-table';
import { TransactionStats } from './transaction-stats';
import type { Interval } from './windows';

/** What a culprit sums after its TransactionStats, mostly from each transaction's Slowness. */
export const enum CulpritStats {
  Limits = TransactionStats.Length,
  RoundTrips = Limits + 1,
  Segments = Limits + 2,
  ResentSegments = Limits + 3,
  Octets = Limits + 4,
  Undelivered = Limits + 5,
  /** Failures that got an error, or part of an answer. */
  BadAnswers = Limits + 6,
  /** The calendar times that its transactions span. They are no sums, so they hold only for a single slice. */
  Start = Limits + 7,
  End = Limits + 8,
  Length = Limits + 9,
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
  /** By TransactionStats and CulpritStats. */
  readonly stats: Float64Array;
  /** The slowest transaction, or the first failure, of the latest slice that had any. */
  readonly example: Noted;
}

function blameOf(record: TransactionRecord, { cause, isClientSide }: Slowness): Blame {
  if (cause === Cause.Network) return isClientSide || isPing(record) ? Blame.SitePath : Blame.ServerPath;
  if (cause === Cause.Server) return Blame.Server;
  if (cause === Cause.Client) return Blame.Client;
  return cause === Cause.Dependency ? Blame.Dependency : Blame.Unknown;
}

/** Slow and failed transactions, by whose fault they were. */
export class Culprits extends StatsTable {
  /** By slot. */
  private readonly examples: Noted[] = [];

  constructor(source: SourceContext) {
    super(source, {
      name: 'overview',
      keyWords: PairKey.Words,
      capacity: CAPACITY,
      statsLength: CulpritStats.Length,
    });
  }

  add(noted: Noted): void {
    const record = noted.transaction;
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
    (blame === Blame.SitePath ? siteOf(host).network : host).store(key, 1);
    (dependency?.server ?? NOBODY).store(key, 1 + AddressLayout.Words);
    const slot = this.addUnderKey(record);
    const at = this.openAt(slot);
    const { floats } = this.rows;
    const isFirst = floats[at + TransactionStats.Transactions] === 1;
    if (isFirst || noted.delay > this.examples[slot].delay) this.examples[slot] = noted;
    if (isFirst || noted.time < floats[at + CulpritStats.Start]) floats[at + CulpritStats.Start] = noted.time;
    const end = noted.time + (record.responded ? record.span : 0);
    floats[at + CulpritStats.End] = Math.max(floats[at + CulpritStats.End], end);
    this.addEvidence(at, record);
  }

  read(interval: Interval): Culprit[] {
    const culprits: Culprit[] = [];
    this.rows.forEach((slot) => {
      const stats = this.stats(slot, interval);
      if (stats[TransactionStats.Transactions] === 0) return;
      const head = this.head(slot);
      const blame = (head >> Head.BlameShift) & 7;
      const network = this.address(slot);
      const waitsFor = {
        applicationId: (head >> Head.ApplicationBits) & Head.Application,
        address: this.address(slot, 1).toString(),
      };
      culprits.push({
        blame,
        reason: head >>> Head.ReasonShift,
        applicationId: head & Head.Application,
        address: (blame === Blame.SitePath ? siteOf(network) : network).toString(),
        network,
        waitsFor: blame === Blame.Dependency ? waitsFor : undefined,
        stats: stats.slice(),
        example: this.examples[slot],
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
    floats[at + CulpritStats.Octets] += record.requestOctets + record.responseOctets;
    if (record.outcome === Outcome.Undelivered) floats[at + CulpritStats.Undelivered]++;
    else if (record.responded) floats[at + CulpritStats.BadAnswers]++;
    if (!slowness) return;
    floats[at + CulpritStats.Limits] += slowness.limit;
    floats[at + CulpritStats.RoundTrips] += slowness.roundTrip;
    floats[at + CulpritStats.Segments] += slowness.segments;
    floats[at + CulpritStats.ResentSegments] += slowness.resentSegments;
  }
}
