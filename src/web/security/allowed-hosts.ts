import { isIP } from 'node:net';
import type { RequestHandler } from 'express';
import { parseHostPort } from '../../config/host-port';
import { UserError } from '../../util/errors';
import { printable } from '../../util/text';
import { reply } from '../reply';

/** Without its port and final dot, in lower case. Empty if it is no host. */
function nameOf(host: string): string {
  return isIP(host) ? host : (parseHostPort(host, 0)?.host.toLowerCase().replace(/\.$/, '') ?? '');
}

/**
 * Against DNS rebinding, where a web page points its own name at this server and reads the answers. Such a
 * request always carries that name, so one for an IP address, or for no host at all, may pass.
 */
export function hostGuard(allowed: readonly string[]): RequestHandler {
  const bad = allowed.find((host) => nameOf(host) === '');
  if (bad !== undefined)
    throw new UserError(
      `--web.allowed-host: expected a host name such as localhost, not "${printable(bad)}"`,
    );
  const names = new Set(allowed.map(nameOf));
  return ({ headers: { host } }, response, next) => {
    if (!host || names.has(nameOf(host)) || isIP(nameOf(host))) return next();
    reply(response, 403, 'This host name is not among those of --web.allowed-host.');
  };
}
