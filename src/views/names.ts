import type { Address } from '../common/address';
import type { Source } from '../engine/source';
import { Smon } from '../tables/smon/smon';

export const machineName: (source: Source, address: Address) => string | null = () => null;

export function subnetName({ probe }: Source, address: Address): string | null {
  return Smon.of(probe).subnetMap.nameFor(address) ?? null;
}
