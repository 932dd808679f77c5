import { readSmallFile } from '../config/loader/read-text';
import {
  type ReceiverConfig,
  SHORTEST_PASSWORD,
  type SnmpConfig,
  type UserConfig,
} from '../config/sections/snmp';
import { UserError } from '../util/errors';
import { printable } from '../util/text';
import type { User } from './usm/user';

export interface Grant<Identity> {
  readonly identity: Identity;
  readonly mayWrite: boolean;
}

export interface Destination {
  readonly config: ReceiverConfig;
  readonly community?: Buffer;
  readonly user?: User;
}

export interface Credentials {
  readonly communities: readonly Grant<Buffer>[];
  readonly users: readonly Grant<User>[];
  readonly destinations: readonly Destination[];
}

async function secret(
  given: string | undefined,
  path: string | undefined,
  shortest = 1,
): Promise<string | undefined> {
  if (path === undefined) return given;
  const text = (await readSmallFile(path)).toString().replace(/[\r\n]+$/, '');
  if (text.length < shortest || text.length > 255 || text.includes('\n')) {
    throw new UserError(`${printable(path)} must hold one line of ${shortest} to 255 characters`);
  }
  return text;
}

async function userOf(config: UserConfig): Promise<User> {
  const auth = await secret(config.auth_password, config.auth_password_file, SHORTEST_PASSWORD);
  const privacy = await secret(config.privacy_password, config.privacy_password_file, SHORTEST_PASSWORD);
  const { User } = await import('./usm/user.js');
  return new User(config, auth!, privacy);
}

async function destinationOf(config: ReceiverConfig): Promise<Destination> {
  if (config.user) return { config, user: await userOf(config.user) };
  return { config, community: Buffer.from((await secret(config.community, config.community_file))!) };
}

/** Reads the secrets that are in files. Rejects with a UserError that names the file, never its content. */
export async function readCredentials(config: SnmpConfig): Promise<Credentials> {
  const [communities, users, destinations] = await Promise.all([
    Promise.all(
      config.communities.map(async ({ name, name_file, access }) => ({
        identity: Buffer.from((await secret(name, name_file))!),
        mayWrite: access === 'write',
      })),
    ),
    Promise.all(
      config.users.map(async (user) => ({ identity: await userOf(user), mayWrite: user.access === 'write' })),
    ),
    Promise.all(config.receivers.map(destinationOf)),
  ]);
  return { communities, users, destinations };
}
