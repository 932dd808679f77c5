import type { Source } from '../../engine/source';
import { HostNames } from '../../tables/names/host-names';
import { PeerSeries } from '../../tables/response-time/statistics/peer-series';
import { TrafficSeries } from '../../tables/rmon2/series/traffic-series';
import { Address } from '../../util/address';
import { type Family, familyGroup } from '../family';

/** The label values of every family that has addresses among them. */
function labelsInUse(source: Source): Set<string> {
  const values = new Set<string>();
  const add = ({ labels }: { readonly labels: readonly string[] }): void =>
    labels.forEach((value) => values.add(value));
  const { hosts, conversations } = source.table(TrafficSeries);
  hosts.forEach(add);
  conversations.forEach(add);
  for (const dimension of ['server', 'client', 'pair'] as const)
    source.table(PeerSeries).budget(dimension)?.forEach(add);
  return values;
}

export const hostInfo: Family<Source> = familyGroup<Source>('traffic').gauge({
  name: 'rmon_host_info',
  help: 'The name of an address that has a series in another family. Always 1.',
  labels: ['host', 'name'],
  collect(source, emit) {
    const names = source.table(HostNames);
    for (const host of labelsInUse(source)) {
      const address = Address.parse(host);
      const name = address && names.nameOf(address);
      if (name) emit(1, [host, name]);
    }
  },
});
