import { z } from 'zod';
import { numbersIn } from '../../../util/number-range';
import { netmaskLength, Subnet } from '../../../util/subnet';
import { address, numberRange, subnet } from '../../values';
import { applicationName } from '../applications';

const MOST_SERIES_KEYS = 10_000;
const MOST_PREFIXES = 10_000;

/** A name, or a subnet that has none. */
const subnetLabel = z.string().transform((text) => (text.includes('/') && Subnet.parse(text)) || text);

const PREFIX_LENGTH_HINT = 'expected a prefix length such as 24, or for IPv4 a netmask';

function prefixLength(longest: number): z.ZodType<number, number | string> {
  const length = z.int(PREFIX_LENGTH_HINT).min(0).max(longest);
  const text = z.string().regex(longest === 32 ? /^\/\d+$|^[\d.]{7,15}$/ : /^\/\d+$/, PREFIX_LENGTH_HINT);
  return z
    .union([length, text], PREFIX_LENGTH_HINT)
    .transform((value) =>
      typeof value === 'number'
        ? value
        : value[0] === '/'
          ? Number(value.slice(1))
          : (netmaskLength(value) ?? NaN),
    )
    .pipe(length);
}

function pins<Item extends z.ZodType>(item: Item, description: string): z.ZodDefault<z.ZodArray<Item>> {
  return z.array(item).max(MOST_SERIES_KEYS).default([]).describe(description);
}

function budget(keys: number, what: string): z.ZodDefault<z.ZodInt> {
  return z.int().min(0).max(MOST_SERIES_KEYS).default(keys).describe(`${what} with series, per source.`);
}

export const subnetsSection = z
  .record(
    z.string(),
    z.union([subnet, z.array(subnet).min(1)], 'expected a subnet such as 10.1.0.0/16, or a list'),
  )
  .default({})
  .superRefine((named, context) => {
    const owners = new Map<string, string>();
    for (const [name, prefixes] of Object.entries(named)) {
      const refuse = (message: string): void => context.addIssue({ code: 'custom', path: [name], message });
      const fault = applicationName.safeParse(name).error?.issues[0].message;
      if (fault || name === 'other') refuse(fault ?? 'the name "other" is taken by the sum of the rest');
      for (const prefix of [prefixes].flat().map(String)) {
        if (owners.has(prefix)) refuse(`${prefix} is already called ${owners.get(prefix)}`);
        owners.set(prefix, name);
      }
    }
    if (owners.size > MOST_PREFIXES) context.addIssue(`expected at most ${MOST_PREFIXES} subnets`);
  })
  .describe('Names for subnets, such as `office: 10.1.0.0/16`. An address takes the longest prefix.');

export const trafficSection = z
  .strictObject({
    ipv4_prefix_length: prefixLength(32).prefault(24).describe('Groups addresses in no named subnet.'),
    ipv6_prefix_length: prefixLength(128).prefault(64).describe('The same for IPv6.'),
    budgets: z
      .strictObject({
        hosts: budget(250, 'Hosts'),
        conversations: budget(100, 'Pairs of hosts'),
        subnets: budget(64, 'Subnets'),
        subnet_pairs: budget(50, 'Pairs of subnets'),
        protocols: budget(128, 'Protocols'),
        vlans: budget(64, 'VLANs'),
      })
      .prefault({})
      .describe('The heaviest keys have series, and the rest are summed under `other`.'),
    pins: z
      .strictObject({
        hosts: pins(address, 'IP addresses.'),
        conversations: pins(z.tuple([address, address]), 'Pairs of IP addresses, in either order.'),
        subnets: pins(subnetLabel, 'Subnets, as their label shows them.'),
        subnet_pairs: pins(z.tuple([subnetLabel, subnetLabel]), 'Pairs of subnets, in either order.'),
        protocols: pins(z.string(), 'Values of the `application` label.'),
        vlans: pins(numberRange(0, 4095), 'VLAN numbers or ranges.').transform(numbersIn),
      })
      .prefault({})
      .describe('Keys that always have series, within their budget.'),
  })
  .prefault({})
  .describe('The metrics of traffic by host, conversation, subnet, protocol and VLAN.');
