import type { Source } from '../engine/source';
import { ClientNames } from '../tables/response-time/apm/names';
import { Smon } from '../tables/smon/smon';
import type { Address } from '../util/address';

export function machineName({ probe }: Source, address: Address): string | null {
  return probe.shared(ClientNames).machineNameOf(address) || null;
}

export function subnetName({ probe }: Source, address: Address): string | null {
  return probe.shared(Smon).subnetMap.nameFor(address) ?? null;
}
