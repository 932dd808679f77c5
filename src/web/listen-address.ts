import { type AddressInfo, isIPv6, type Server } from 'node:net';
import { parseHostPort } from '../config/host-port';
import { codeOf, messageOf, UserError } from '../util/errors';
import { printable } from '../util/text';

export interface ListenAddress {
  /** Undefined for all addresses of both families. */
  readonly host: string | undefined;
  readonly port: number;
}

const UNKNOWN_HOST = 'the host name is unknown';
const LISTEN_FAULTS: Readonly<Record<string, string>> = {
  EADDRINUSE: 'the port is already in use; choose another with --web.listen-address',
  EACCES: 'permission denied; choose a port above 1023',
  EADDRNOTAVAIL: 'this machine has no such address',
  ENOTFOUND: UNKNOWN_HOST,
  EAI_AGAIN: UNKNOWN_HOST,
};

export function parseListenAddress(text: string): ListenAddress {
  const parsed = parseHostPort(text);
  if (!parsed) {
    throw new UserError(
      `"${printable(text)}" is not a listen address; expected HOST:PORT, :PORT or [IPV6]:PORT, with a port up to 65535`,
    );
  }
  return { host: parsed.host || undefined, port: parsed.port };
}

function show({ host = '', port }: ListenAddress): string {
  return `${isIPv6(host) ? `[${host}]` : host}:${port}`;
}

/** Resolves to the `HOST:PORT` that was bound. */
export function listen(server: Server, address: ListenAddress): Promise<string> {
  return new Promise((resolve, reject) => {
    server.once('error', (error) => {
      const cause = LISTEN_FAULTS[codeOf(error) ?? ''] ?? messageOf(error);
      reject(new UserError(`cannot listen on ${show(address)}: ${cause}`));
    });
    server.listen(address, () => {
      const bound = server.address() as AddressInfo;
      resolve(show({ host: bound.address, port: bound.port }));
    });
  });
}
