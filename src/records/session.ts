import type { Address } from '../util/address';
import type { Micros } from '../util/time';
import type { Application } from './applications';

export const NO_ROUND_TRIP: Micros = -1;

/** Who talks to whom, and in what. */
export interface SessionFacts {
  readonly client: Address;
  readonly server: Address;
  /** Whom a load balancer's PROXY header says that it connects for. */
  readonly proxiedClient: Address | undefined;
  readonly clientPort: number;
  readonly serverPort: number;
  readonly ipProtocol: number;
  readonly vlan: number;
  readonly dscp: number;
  /** The `application` label: a configured name, or else the same as `protocol`. */
  readonly application: Application;
  /** What the content, or failing that the port, says is spoken. */
  readonly protocol: Application;
  /** The TLS server name or the latest HTTP Host, in lower case and without a port. Else empty. */
  readonly hostName: string;
  /** It has been read inside TLS, so no text from its messages may be shown. */
  readonly isDecrypted: boolean;
  /** TCP and QUIC only: from the probe to that end and back, as last known. NO_ROUND_TRIP until then. */
  readonly clientRoundTrip: Micros;
  readonly serverRoundTrip: Micros;
}

export function isPing({ session }: { readonly session: SessionFacts }): boolean {
  return session.protocol.name === 'icmp';
}
