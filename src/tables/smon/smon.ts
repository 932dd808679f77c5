import type { Config } from '../../config/schema';
import type { TableUsage } from '../../store/table-usage';
import type { Subnet } from '../../util/subnet';
import { EndWords } from '../rmon2/batch';
import { type CollectionKind, FILTER_SOURCE } from '../rmon2/collection';
import { CollectionSet } from '../rmon2/collection-set';
import { Layer } from '../rmon2/protocol-entry';
import { RankingSet } from '../rmon2/ranking';
import { Rmon2 } from '../rmon2/rmon2';
import type { ProbeContext } from '../table';
import { SmonModule } from './module';
import { maskOctets } from './prefix-set';
import { SubnetMap } from './subnet-map';

const SUBNETS: CollectionKind = {
  names: ['subnets', 'subnet_protocols'],
  endWords: EndWords.Subnet,
  isPair: false,
  lowestLayer: Layer.Network,
};
const SUBNET_MATRIX: CollectionKind = {
  ...SUBNETS,
  names: ['subnet_matrix', 'subnet_matrix_protocols'],
  isPair: true,
};

export interface FilterEntry {
  /** The entry's index in xsHostFilterTable. */
  readonly key: Buffer;
  readonly subnet: Subnet;
  readonly isHost: boolean;
}

function configuredEntry(subnet: Subnet): FilterEntry {
  const address = subnet.network.toBytes();
  const isHost = subnet.prefixLength === address.length * 8;
  return { key: isHost ? address : Buffer.concat([address, maskOctets(subnet)]), subnet, isHost };
}

/** SMON2's control tables, filter and modules. */
export class Smon {
  readonly subnetMap = new SubnetMap();
  readonly subnets: CollectionSet;
  readonly subnetMatrix: CollectionSet;
  readonly hostTopN: RankingSet;
  /** In the order of the sources. */
  readonly modules: readonly SmonModule[];
  /** What managers have added to the filter. Call `filterChanged` after a change. */
  readonly addedFilter = new Set<FilterEntry>();
  /** What a manager last set xsSmonStatus to. */
  wantedStatus: 'operate' | 'paused' | undefined = undefined;
  private configuredFilter: FilterEntry[] = [];

  constructor(private readonly probe: ProbeContext) {
    this.subnets = new CollectionSet(probe, SUBNETS, ['smon', 'subnets']);
    this.subnetMatrix = new CollectionSet(probe, SUBNET_MATRIX, ['smon', 'subnet_matrix']);
    this.hostTopN = new RankingSet(probe, probe.shared(Rmon2).hosts, 'network', ['smon', 'host_top_n'], {
      by: 'octets',
      direction: 'sent',
    });
    this.modules = probe.sources.map(({ index }) => new SmonModule(index));
    this.configure(probe.config);
  }

  /** Stops the subnet collections and the active applications. RMON2 and the metrics go on. */
  get isPaused(): boolean {
    return this.wantedStatus === 'paused';
  }

  get status(): 'operate' | 'paused' {
    const hasControl = [this.subnets, this.subnetMatrix, this.hostTopN].some(({ all }) => all.length > 0);
    return this.wantedStatus ?? (hasControl ? 'operate' : 'paused');
  }

  get filter(): FilterEntry[] {
    return [...this.configuredFilter, ...this.addedFilter];
  }

  filterChanged(): void {
    const subnets = this.filter.map(({ subnet }) => subnet);
    for (const module of this.modules) module.refresh(subnets);
  }

  configure(config: Config): void {
    const { smon } = config;
    this.subnetMap.configure(config);
    this.subnets.configure(smon.default_rows, smon.subnets, { maxEntries: smon.max_subnet_entries });
    this.subnetMatrix.configure(smon.default_rows, smon.subnet_matrix, {
      maxEntries: smon.max_subnet_matrix_entries,
    });
    this.hostTopN.configure(smon.default_rows, smon.host_top_n);
    const byKey = new Map(
      smon.filter.map(configuredEntry).map((entry) => [entry.key.toString('hex'), entry]),
    );
    for (const entry of this.addedFilter)
      if (byKey.has(entry.key.toString('hex'))) this.addedFilter.delete(entry);
    this.configuredFilter = [...byKey.values()];
    this.filterChanged();
  }

  usage(): TableUsage[] {
    return this.usageOf(FILTER_SOURCE);
  }

  usageOf(source: number): TableUsage[] {
    return [...this.subnets.usageOf(source), ...this.subnetMatrix.usageOf(source)];
  }
}
