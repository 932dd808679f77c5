import type { RequestHandler } from 'express';
import { toMilliseconds } from '../../util/time';
import { TokenBucket } from '../../util/token-bucket';
import { reply } from '../reply';
import { PasswordChecker } from './password-checker';
import type { WebConfig } from './schema';

type CurrentConfig = () => WebConfig;

function extraHeaders(config: CurrentConfig): RequestHandler {
  return (_, response, next) => {
    for (const [name, value] of Object.entries(config().http_server_config.headers)) {
      if (value) response.setHeader(name, value);
    }
    next();
  };
}

/** Shared by all clients. */
function rateLimit(config: CurrentConfig): RequestHandler {
  const bucket = new TokenBucket();
  return (_, response, next) => {
    const limit = config().rate_limit;
    if (!limit?.interval || bucket.take(limit.burst, toMilliseconds(limit.interval))) return next();
    reply(response, 429, 'Too many requests.');
  };
}

function credentialsOf(authorization = ''): [user: string, password: string] | undefined {
  const text = Buffer.from(/^basic +(\S+)$/i.exec(authorization)?.[1] ?? '', 'base64').toString();
  const colon = text.indexOf(':');
  return colon < 0 ? undefined : [text.slice(0, colon), text.slice(colon + 1)];
}

function basicAuth(config: CurrentConfig): RequestHandler {
  const checker = new PasswordChecker();
  return async (request, response, next) => {
    const users = config().basic_auth_users;
    const [anyHash] = Object.values(users);
    if (anyHash === undefined) return next();
    const credentials = credentialsOf(request.headers.authorization);
    if (credentials) {
      const [user, password] = credentials;
      const isKnown = Object.hasOwn(users, user);
      // An unknown user costs a comparison too, so that timing does not tell which names exist.
      const matches = await checker.check(user, password, isKnown ? users[user] : anyHash);
      if (matches === undefined) return reply(response, 429, 'Too many passwords are waiting to be checked.');
      if (matches && isKnown) return next();
    }
    reply(
      response.set('WWW-Authenticate', 'Basic realm="rmon-exporter", charset="UTF-8"'),
      401,
      'Unauthorized.',
    );
  };
}

/** What every request passes, in order. Each guard follows the configuration as it changes. */
export function createGuards(config: CurrentConfig): RequestHandler[] {
  return [extraHeaders(config), rateLimit(config), basicAuth(config)];
}
