import { IpProtocol } from '../../../decode/numbers';
import type { TransactionRecord } from '../../../records/transaction';
import { Time } from '../../../util/time';
import type { SourceContext, Table } from '../../table';
import { Layouts } from '../statistics/layouts';
import { PeerSeries } from '../statistics/peer-series';
import { Peers } from '../statistics/peers';
import { ClassStats } from './class-stats';
import { type TrafficClass, TrafficClasses } from './traffic-classes';

/** The network and server delay of TCP transactions, by traffic class. */
export class Rtm implements Table {
  /** In the order of their numbers. */
  all: ClassStats[] = [];
  private byNumber: (ClassStats | undefined)[] = [];
  private readonly classes: TrafficClasses;
  private readonly layouts: Layouts;
  private readonly peers: Peers;
  private readonly series: PeerSeries;

  constructor(private readonly source: SourceContext) {
    this.classes = source.probe.shared(TrafficClasses);
    this.layouts = source.probe.shared(Layouts);
    this.peers = source.table(Peers);
    this.peers.keepsClients = true;
    this.series = source.table(PeerSeries);
    this.configure();
    source.clock.every(Time.Minute, () => this.closeInterval(), {
      aligned: true,
      catchUp: 1,
      ignoresTraffic: true,
    });
  }

  ended(transaction: TransactionRecord): void {
    const { session, application, hostName, traceId, account, rtm } = transaction;
    if (!account || session.ipProtocol !== IpProtocol.Tcp) return;
    const stats = this.statsOf(this.classes.classify(session, application, hostName));
    if (!rtm) {
      stats.excluded++;
      return;
    }
    const { record } = stats;
    const { network, server } = rtm;
    const total = network + server;
    const isOverThreshold = total > record.delayThreshold;
    stats.total.observe(total);
    stats.network.observe(network);
    stats.server.observe(server);
    record.transactions++;
    if (isOverThreshold) record.overThreshold++;
    record.octets += transaction.requestOctets + transaction.responseOctets;
    record.roundTrips += rtm.roundTrip;
    const { number } = stats.trafficClass;
    this.peers.servers.addToClass(transaction, number, total, isOverThreshold);
    this.peers.clients.addToClass(transaction, number, total, isOverThreshold);
    if (isOverThreshold) this.series.overThreshold(transaction);
    if (traceId === '') return;
    const now = this.source.clock.wallTime();
    stats.total.histogram.noteExemplar(total, traceId, now);
    stats.network.histogram.noteExemplar(network, traceId, now);
    stats.server.histogram.noteExemplar(server, traceId, now);
  }

  finish(): void {
    this.closeInterval();
  }

  configure(): void {
    const before = this.all;
    this.all = before.filter(({ trafficClass }) => this.classes.exists(trafficClass));
    this.byNumber = [];
    for (const stats of before) {
      const { number } = stats.trafficClass;
      const stays = this.all.includes(stats);
      if (stays) this.byNumber[number] = stats;
      if (!stays || stats.adoptLimits(this.source.clock.wallTime()))
        for (const table of [this.peers.servers, this.peers.clients]) table.forgetClass(number);
      for (const distribution of stats.distributions) distribution.fit(this.layouts);
    }
    for (const trafficClass of this.classes.configured) this.statsOf(trafficClass);
  }

  private statsOf(trafficClass: TrafficClass): ClassStats {
    return this.byNumber[trafficClass.number] ?? this.open(trafficClass);
  }

  private open(trafficClass: TrafficClass): ClassStats {
    const stats = new ClassStats(trafficClass, this.layouts);
    this.all = [...this.all, stats].sort((a, b) => a.trafficClass.number - b.trafficClass.number);
    return (this.byNumber[trafficClass.number] = stats);
  }

  private closeInterval(): void {
    for (const { record } of this.all) record.closeInterval(this.source.clock.wallTime());
  }
}
