import { HostNames } from '../tables/names/host-names';
import { Smon } from '../tables/smon/smon';
import type { Address } from '../util/address';
import type { SourceView } from './listing';

export function hostName(
  { source, showsNames }: Omit<SourceView, 'activity'>,
  address: Address,
): string | null {
  return (showsNames && source.table(HostNames).nameOf(address)) || null;
}

export function subnetName({ source, showsNames }: SourceView, address: Address): string | null {
  return (showsNames && source.probe.shared(Smon).subnetMap.nameFor(address)) || null;
}
