import type { Address } from '../../util/address';

/** A map's key for an address and a port. It has only the address's last word, so two IPv6 hosts may share one. */
export function endpointKey(address: Address, port: number): number {
  return (address.w3 >>> 0) * 65_536 + port;
}
