import { Vlan } from '../../decode/tags';
import type { FlowDelta } from '../../records/flow-delta';
import type { TableUsage } from '../../store/table-usage';
import { Time } from '../../util/time';
import type { SmonModule } from '../smon/module';
import { Smon } from '../smon/smon';
import { SubnetBatches } from '../smon/subnet-batches';
import type { SourceContext, Table } from '../table';
import { Batch, EndWords } from './batch';
import { FILTER_SOURCE } from './collection';
import type { CollectionSet } from './collection-set';
import { PROTOCOL_ID_LIMIT, ProtocolDirectory } from './protocol-directory';
import { ProtocolCounts } from './protocol-distribution';
import type { ProtocolEntry } from './protocol-entry';
import { Rmon2 } from './rmon2';
import { SparseCounts } from './sparse-counts';

const VLAN_KEYS = 4096 - Vlan.Untagged;

/** Gets the same batches as the collections, for the metrics. */
export interface TrafficListener {
  countHosts(hosts: Batch): void;
  countConversations(pairs: Batch): void;
  countSubnets(subnets: Batch): void;
  countSubnetPairs(pairs: Batch): void;
  countProtocol(protocol: ProtocolEntry, frames: number, bytes: number): void;
  countVlan(vlan: number, frames: number, bytes: number): void;
}

/**
 * Takes one source's traffic to the RMON2 and SMON2 collections. A flow's delta touches
 * one row, of its pair of hosts; hosts and subnets are summed from those rows, a batch at a time.
 */
export class TrafficTables implements Table {
  listener: TrafficListener | undefined = undefined;
  /** Each frame under its highest known layer only. */
  readonly protocols = new ProtocolCounts();
  private readonly directory: ProtocolDirectory;
  private readonly rmon2: Rmon2;
  private readonly smon: Smon;
  private readonly module: SmonModule;
  private readonly byProtocol = new SparseCounts(PROTOCOL_ID_LIMIT);
  private readonly byVlan = new SparseCounts(VLAN_KEYS);
  private readonly pairs: Batch;
  private readonly hosts: Batch;
  private readonly subnets: SubnetBatches;
  /** Grouped by the filter's own subnets first. Made when a filtered row needs it. */
  private filteredSubnets: SubnetBatches | undefined = undefined;

  constructor(private readonly source: SourceContext) {
    const { probe } = source;
    this.directory = probe.shared(ProtocolDirectory);
    this.rmon2 = probe.shared(Rmon2);
    this.smon = probe.shared(Smon);
    this.module = this.smon.modules[source.index - 1];
    this.pairs = new Batch(EndWords.Host, 2, (pairs) => this.countPairs(pairs));
    this.hosts = new Batch(EndWords.Host, 1, (hosts) => this.countHosts(hosts));
    this.subnets = new SubnetBatches(
      (words, at, key, keyAt) => this.smon.subnetMap.place(words, at, key, keyAt),
      (pairs) => {
        this.listener?.countSubnetPairs(pairs);
        if (!this.smon.isPaused) for (const row of this.smon.subnetMatrix.of(source.index)) row.count(pairs);
      },
      (subnets) => {
        this.listener?.countSubnets(subnets);
        if (!this.smon.isPaused) for (const row of this.smon.subnets.of(source.index)) row.count(subnets);
      },
    );
    source.clock.every(Time.Minute, () => this.module.review(this.rmon2.hosts.of(source.index).at(0)), {
      catchUp: 1,
    });
    this.directory.listeners.add(
      (protocol, isRemoved) => isRemoved && this.protocols.byProtocol.delete(protocol),
    );
  }

  flowDelta(traffic: FlowDelta): void {
    const { client, server } = traffic;
    const frames = client.frames + server.frames;
    if (frames === 0) return;
    const protocol = this.directory.classify(traffic);
    this.byProtocol.add(protocol.id, frames, client.octets + server.octets);
    this.byVlan.add(client.vlan - Vlan.Untagged, client.frames, client.octets);
    this.byVlan.add(server.vlan - Vlan.Untagged, server.frames, server.octets);
    if (traffic.ipVersion === 0) return;
    this.pairs.addTraffic(traffic, protocol.id);
    if (!this.smon.isPaused) this.module.applications.countPort(protocol, server.port, frames);
  }

  flush(): void {
    this.pairs.flush();
    this.hosts.flush();
    this.subnets.flush();
    this.filteredSubnets?.flush();
    this.byVlan.flush((key, frames, octets) => this.listener?.countVlan(key + Vlan.Untagged, frames, octets));
    this.byProtocol.flush((id, frames, octets) => {
      const protocol = this.directory.byId[id]!;
      this.protocols.add(protocol, frames, octets);
      this.listener?.countProtocol(protocol, frames, octets);
      for (const distribution of this.rmon2.distributions.on(this.source))
        distribution.count(protocol, frames, octets);
      if (!this.smon.isPaused) this.module.applications.countLayers(protocol, frames);
    });
  }

  finish(): void {
    const { rmon2, smon } = this;
    for (const rankings of [rmon2.matrixTopN, rmon2.applicationMatrixTopN, smon.hostTopN])
      rankings.finish(this.source.index);
  }

  usage(): TableUsage[] {
    const { index } = this.source;
    return [...this.rmon2.usageOf(index), ...this.smon.usageOf(index)];
  }

  private countPairs(pairs: Batch): void {
    const { module, smon } = this;
    for (const row of this.rmon2.matrix.of(this.source.index)) row.count(pairs, module.matrixFilter);
    this.countFiltered(this.rmon2.matrix, pairs);
    this.listener?.countConversations(pairs);
    this.hosts.addEndsOf(pairs);
    this.subnets.add(pairs);
    if (
      smon.isPaused ||
      smon.subnets.of(FILTER_SOURCE).length + smon.subnetMatrix.of(FILTER_SOURCE).length === 0
    )
      return;
    this.filteredSubnets ??= new SubnetBatches(
      (words, at, key, keyAt) =>
        module.watched.place(words, at, key, keyAt) || smon.subnetMap.place(words, at, key, keyAt),
      (subnetPairs) => this.countFiltered(smon.subnetMatrix, subnetPairs),
      (subnets) => this.countFiltered(smon.subnets, subnets),
    );
    this.filteredSubnets.add(pairs);
  }

  private countHosts(hosts: Batch): void {
    for (const row of this.rmon2.hosts.of(this.source.index)) row.count(hosts);
    this.countFiltered(this.rmon2.hosts, hosts);
    this.rmon2.addressMap.learn(hosts, this.source);
    this.listener?.countHosts(hosts);
  }

  private countFiltered(collections: CollectionSet, batch: Batch): void {
    const { watched } = this.module;
    for (const row of collections.of(FILTER_SOURCE))
      row.count(batch, (words, at) =>
        batch.endWords === EndWords.Host ? watched.covers(words, at) : watched.has(words, at),
      );
  }
}
