import type { Address } from '../../../util/address';
import { Subnet } from '../../../util/subnet';

/** Hosts that share such a prefix are taken to share their path. */
const enum Site {
  V4Prefix = 24,
  V6Prefix = 64,
}

export function siteOf(host: Address): Subnet {
  return new Subnet(host, host.isV4 ? Site.V4Prefix : Site.V6Prefix);
}
