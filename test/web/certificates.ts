import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { output, tempFolder } from '../support/processes';

/** A certificate with its key, made by the peer `openssl`. Without an issuer it is an authority. */
export async function issue(name: string, issuer?: { certFile: string; keyFile: string }) {
  const folder = tempFolder();
  const [certFile, keyFile] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
  const signing = issuer
    ? ['-CA', issuer.certFile, '-CAkey', issuer.keyFile, '-addext', 'basicConstraints=CA:FALSE']
    : [];
  await output('openssl', [
    ...'req -x509 -nodes -days 2 -newkey ec -pkeyopt ec_paramgen_curve:P-256'.split(' '),
    ...['-subj', `/CN=${name}`, '-addext', `subjectAltName=DNS:${name},IP:127.0.0.1`],
    ...['-out', certFile, '-keyout', keyFile, ...signing],
  ]);
  return { certFile, keyFile, cert: readFileSync(certFile, 'utf8'), key: readFileSync(keyFile, 'utf8') };
}

/** An authority, a server and a client that it has signed, and a stranger that it has not. */
export async function issueAll() {
  const [authority, stranger] = await Promise.all([issue('authority'), issue('stranger')]);
  const [server, client] = await Promise.all([issue('localhost', authority), issue('scraper', authority)]);
  return { authority, server, client, stranger };
}

export type Certificates = Awaited<ReturnType<typeof issueAll>>;
