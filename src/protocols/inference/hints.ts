// What is known of a service before its connection has shown anything.
import { IpProtocol } from '../../decode/numbers';
import type { Connection } from '../framework/connection';

export const enum Hint {
  None,
  /** Each request gets an answer. */
  Paired,
  /** Either end speaks when it likes, only one does, or a request may ask to wait. */
  Unpaired,
}

/** Of services that the probe has no name for: IRC in plain and in TLS, LDP, Graphite, and push notifications. */
const UNPAIRED_PORTS: readonly number[] = [6667, 6697, 646, 2003, 5223, 5228];

export function hintFor({ session: { protocol, serverPort }, context: { applications } }: Connection): Hint {
  const onPort = applications.onPort(IpProtocol.Tcp, serverPort);
  const isUnpaired =
    protocol.isUnpaired || onPort?.isUnpaired || applications.insideTls(serverPort)?.isUnpaired;
  if (isUnpaired || UNPAIRED_PORTS.includes(serverPort)) return Hint.Unpaired;
  return onPort ? Hint.Paired : Hint.None;
}
