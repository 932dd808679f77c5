import { ApmDirectory } from '../../../tables/response-time/apm/directory';
import type { Address } from '../../../util/address';
import { APM_MIB, type MibContext, OctetString, type Oid, Unsigned32 } from '../../declare';

export const AppLocalIndex = Unsigned32.range(1).named(
  'AppLocalIndex',
  APM_MIB.name,
  'The number of an application. It shares its range with protocolDirLocalIndex.',
);
export const NetworkAddress = OctetString.size(0, 255).named('ProtocolDirNetworkAddress', APM_MIB.name, 'An IPv4 or IPv6 address, or nothing.');
export const AnyUnsigned = Unsigned32.range(0, 4_294_967_295);

/** For a table whose index begins with an AppLocalIndex. */
export function indexAfterRestart([localIndex, ...rest]: Oid, { engine }: MibContext): Oid {
  const application = engine.shared(ApmDirectory).all.find((each) => each.localIndex === localIndex);
  return [application?.indexAfterRestart ?? localIndex, ...rest];
}

/** The protocolDirLocalIndex of ether2.ip or ether2.ipv6, which is the IP version. */
export function networkIndexOf(address: Address): number {
  return address.isV4 ? 4 : 6;
}
