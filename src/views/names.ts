import type { Address } from '../common/address';
import type { Source } from '../engine/source';
import { ClientNames } from '../tables/apm/names';
import { Smon } from '../tables/smon/smon';

export function machineName({ probe }: Source, address: Address): string | null {
  return probe.shared(ClientNames).machineNameOf(address) || null;
}

export function subnetName({ probe }: Source, address: Address): string | null {
  return Smon.of(probe).subnetMap.nameFor(address) ?? null;
}
