import type { Address } from '../common/address';
import type { Source } from '../engine/source';

export const machineName: (source: Source, address: Address) => string | null = () => null;
export const subnetName: (source: Source, address: Address) => string | null = () => null;
