import { z } from 'zod';
import { parseHostPort } from '../host-port';
import { secret } from '../secrets';
import { duration, optionalPath, size, subnet } from '../values';

export interface Endpoint {
  /** Empty for every address of both families. */
  readonly host: string;
  readonly port: number;
}

function endpoint(hint: string, defaultPort?: number): z.ZodType<Endpoint, string> {
  return z.string(hint).transform((text, context) => {
    const parsed = parseHostPort(text, defaultPort);
    // Only a listener, which has no default port, can take any address or any port.
    if (parsed && (defaultPort === undefined || (parsed.host !== '' && parsed.port !== 0))) return parsed;
    context.addIssue(hint);
    return z.NEVER;
  });
}

/** A secret is given under its key or, with `_file` added to the key, in a file. */
function oneSourceOf(key: string, isRequired: boolean) {
  return (value: Record<string, unknown>, context: z.RefinementCtx): void => {
    const given = [key, `${key}_file`].filter((each) => value[each] !== undefined).length;
    if (given === 2) context.addIssue(`give ${key} or ${key}_file, not both`);
    if (given === 0 && isRequired) context.addIssue(`${key} or ${key}_file is required`);
  };
}

export const SHORTEST_PASSWORD = 8;

const community = secret(z.string().min(1).max(255)).optional();
const password = secret(z.string().min(SHORTEST_PASSWORD)).optional();
const systemText = z.string().max(255).optional();
const access = z.enum(['read', 'write']).default('read').describe('Whether it may also set objects.');
const listenAddress = endpoint('expected HOST:PORT, :PORT or [IPV6]:PORT');

const user = z
  .strictObject({
    name: z
      .string()
      .min(1)
      .refine((name) => Buffer.byteLength(name) <= 32, 'expected at most 32 bytes')
      .describe('The user name.'),
    auth: z
      .enum(['md5', 'sha', 'sha224', 'sha256', 'sha384', 'sha512'])
      .default('sha256')
      .describe('The authentication protocol.'),
    auth_password: password.describe('The authentication password.'),
    auth_password_file: optionalPath.describe('A file that holds it.'),
    privacy: z
      .enum(['aes', 'aes256', 'aes256c'])
      .default('aes')
      .describe('The cipher: AES-128, or AES-256 with the Blumenthal or the Cisco key extension.'),
    privacy_password: password.describe('The privacy password. With one, every message must be encrypted.'),
    privacy_password_file: optionalPath.describe('A file that holds it.'),
  })
  .superRefine(oneSourceOf('auth_password', true))
  .superRefine(oneSourceOf('privacy_password', false));

const receiver = z
  .strictObject({
    address: endpoint('expected HOST, HOST:PORT or [IPV6]:PORT', 162).describe(
      'HOST:PORT; the port defaults to 162.',
    ),
    version: z.enum(['v1', 'v2c', 'v3']).default('v2c').describe('The SNMP version.'),
    type: z
      .enum(['trap', 'inform'])
      .default('trap')
      .describe('An inform is repeated until it is acknowledged.'),
    community: community.describe('For v1 and v2c.'),
    community_file: optionalPath.describe('A file that holds it.'),
    user: user.optional().describe('For v3.'),
    timeout: duration('10ms', '1m').prefault('3s').describe('The wait before trying again.'),
    retries: z.int().min(0).max(100).default(3).describe('Further tries before a notification is given up.'),
  })
  .superRefine((value, context) => {
    const isV3 = value.version === 'v3';
    oneSourceOf('community', !isV3)(value, context);
    if (isV3 !== (value.user !== undefined)) context.addIssue('version v3 and user go together');
    if (isV3 && (value.community ?? value.community_file)) context.addIssue('version v3 has no community');
    if (value.version === 'v1' && value.type === 'inform') context.addIssue('version v1 has no informs');
  });

export const snmpSection = z
  .strictObject({
    listen: z
      .union(
        [listenAddress.transform((one) => [one]), z.array(listenAddress).max(16)],
        'expected HOST:PORT, :PORT or [IPV6]:PORT, or a list of them',
      )
      .prefault([])
      .describe('The UDP address of the agent, or a list of them. Without one, the agent is off.'),
    communities: z
      .array(
        z
          .strictObject({
            name: community.describe('The community.'),
            name_file: optionalPath.describe('A file that holds it.'),
            access,
          })
          .superRefine(oneSourceOf('name', true)),
      )
      .default([])
      .describe('Who may use v1 and v2c.'),
    users: z
      .array(user.safeExtend({ access }))
      .refine(
        (users) => new Set(users.map(({ name }) => name)).size === users.length,
        'two users have the same name',
      )
      .default([])
      .describe('Who may use v3.'),
    allow: z
      .array(subnet)
      .min(1)
      .optional()
      .describe('The addresses and subnets that the agent answers. Default: all.'),
    max_message_bytes: size(484, 65_507).prefault(16_384).describe('The largest response.'),
    engine_id: z
      .string()
      .regex(/^(0[xX])?([\da-fA-F]{2}[ :.-]?){5,32}$/, 'expected 5 to 32 bytes in hexadecimal')
      .overwrite((text) => text.replace(/[ :.-]/g, ''))
      .optional()
      .describe('The v3 engine ID, in hexadecimal. Default: one that the probe makes and keeps.'),
    system: z
      .strictObject({
        name: systemText.describe("sysName. Default: the machine's host name."),
        contact: systemText.describe('sysContact.'),
        location: systemText.describe('sysLocation.'),
      })
      .prefault({})
      .describe('Managers may set those that are left out here.'),
    receivers: z
      .array(receiver)
      .max(32)
      .default([])
      .describe('Where notifications go, whether or not the agent is on.'),
  })
  .refine(({ listen, communities, users }) => listen.length === 0 || communities.length + users.length > 0, {
    path: ['listen'],
    message: 'the agent needs at least one of communities and users',
  })
  .prefault({});

export type SnmpConfig = z.output<typeof snmpSection>;
export type UserConfig = z.output<typeof user>;
export type ReceiverConfig = z.output<typeof receiver>;
