import type { Config } from '../../config/schema';
import type { TableUsage } from '../../store/table-usage';
import { configuredRows, ControlSet, defaultRows, type WantedRow } from '../control-set';
import type { ProbeContext } from '../table';
import { AddressMap, type SourceSettings } from './address-map';
import { EndWords } from './batch';
import { type CollectionKind, FILTER_SOURCE } from './collection';
import { CollectionSet } from './collection-set';
import { ProtocolDirectory } from './protocol-directory';
import { ProtocolDistribution } from './protocol-distribution';
import { Layer } from './protocol-entry';
import { RankingSet } from './ranking';

const HOSTS: CollectionKind = {
  names: ['nl_hosts', 'al_hosts'],
  endWords: EndWords.Host,
  isPair: false,
  lowestLayer: Layer.Transport,
};
const MATRIX: CollectionKind = { ...HOSTS, names: ['nl_matrix', 'al_matrix'], isPair: true };

/** RMON2's control tables, which span the sources. */
export class Rmon2 {
  readonly directory: ProtocolDirectory;
  readonly distributions: ControlSet<SourceSettings, ProtocolDistribution>;
  readonly addressMap: AddressMap;
  readonly hosts: CollectionSet;
  readonly matrix: CollectionSet;
  readonly matrixTopN: RankingSet;
  readonly applicationMatrixTopN: RankingSet;

  constructor(private readonly probe: ProbeContext) {
    this.directory = probe.shared(ProtocolDirectory);
    this.distributions = new ControlSet(
      (index, { source }) => new ProtocolDistribution(index, probe.sources[source - 1]),
    );
    this.directory.listeners.add((protocol, isRemoved) => {
      if (isRemoved) for (const { byProtocol } of this.distributions.all) byProtocol.delete(protocol);
    });
    this.addressMap = new AddressMap(probe);
    this.hosts = new CollectionSet(probe, HOSTS, ['rmon2', 'hosts']);
    this.matrix = new CollectionSet(probe, MATRIX, ['rmon2', 'matrix']);
    const rankings = (layer: 'network' | 'application', key: string): RankingSet =>
      new RankingSet(probe, this.matrix, layer, ['rmon2', key], { by: 'octets' });
    this.matrixTopN = rankings('network', 'matrix_top_n');
    this.applicationMatrixTopN = rankings('application', 'application_matrix_top_n');
    this.configure(probe.config);
  }

  configure({ rmon2 }: Config): void {
    this.distributions.reconcile(this.rowsOf('protocol_distribution', rmon2));
    this.addressMap.controls.reconcile(this.rowsOf('address_map', rmon2));
    this.addressMap.resize(this.addressMap.maxDesiredEntries, rmon2.max_addresses);
    this.hosts.configure(rmon2.default_rows, rmon2.hosts, {
      maxEntries: rmon2.max_hosts,
      maxApplicationEntries: rmon2.max_application_hosts,
    });
    this.matrix.configure(rmon2.default_rows, rmon2.matrix, {
      maxEntries: rmon2.max_matrix_entries,
      maxApplicationEntries: rmon2.max_application_matrix_entries,
    });
    this.matrixTopN.configure(rmon2.default_rows, rmon2.matrix_top_n);
    this.applicationMatrixTopN.configure(rmon2.default_rows, rmon2.application_matrix_top_n);
  }

  usage(): TableUsage[] {
    return [this.addressMap.table, ...this.usageOf(FILTER_SOURCE)];
  }

  usageOf(source: number): TableUsage[] {
    return [...this.hosts.usageOf(source), ...this.matrix.usageOf(source)];
  }

  private rowsOf(
    key: 'protocol_distribution' | 'address_map',
    config: Config['rmon2'],
  ): WantedRow<SourceSettings>[] {
    const { sources } = this.probe;
    return [
      ...(config.default_rows ? defaultRows(sources, ({ index }) => ({ source: index })) : []),
      ...configuredRows(sources, ['rmon2', key], config[key], (_, { index }) => ({
        source: index,
      })),
    ];
  }
}
