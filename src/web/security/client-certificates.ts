import type { X509Certificate } from 'node:crypto';
import { isIP } from 'node:net';
import type { TLSSocket } from 'node:tls';
import type { TlsConfig } from './schema';

export interface ClientPolicy {
  readonly requested: boolean;
  readonly required: boolean;
  readonly verified: boolean;
}

export const CLIENT_POLICIES: Readonly<Record<TlsConfig['client_auth_type'], ClientPolicy>> = {
  NoClientCert: { requested: false, required: false, verified: false },
  RequestClientCert: { requested: true, required: false, verified: false },
  RequireAnyClientCert: { requested: true, required: true, verified: false },
  VerifyClientCertIfGiven: { requested: true, required: false, verified: true },
  RequireAndVerifyClientCert: { requested: true, required: true, verified: true },
};

function hasName(certificate: X509Certificate, name: string): boolean {
  if (isIP(name)) return certificate.checkIP(name) !== undefined;
  // Node escapes the commas within a name, so one name cannot pose as two.
  const names = certificate.subjectAltName?.split(', ') ?? [];
  return ['DNS', 'email', 'URI'].some((kind) => names.includes(`${kind}:${name}`));
}

/** Whether a client that has finished its handshake may go on. */
export function admits(tls: TlsConfig, socket: TLSSocket): boolean {
  const policy = CLIENT_POLICIES[tls.client_auth_type];
  const certificate = socket.getPeerX509Certificate();
  if (!certificate) return !policy.required;
  if (policy.verified && !socket.authorized) return false;
  return tls.client_allowed_sans?.some((name) => hasName(certificate, name)) ?? true;
}
