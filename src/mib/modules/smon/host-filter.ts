import { MAX_FILTER_ENTRIES } from '../../../config/sections/rmon2/collections';
import { maskOctets, subnetWithMask } from '../../../tables/smon/prefix-set';
import type { FilterEntry } from '../../../tables/smon/smon';
import { Address } from '../../../util/address';
import { NO_BYTES } from '../../../util/no-bytes';
import { type Definition, enumeration, IndexReader, type MibContext, OctetString, type Oid, SMON2_MIB } from '../../declare';
import { smonOf } from './shared';

interface FilterSettings {
  readonly type: 'ipHost' | 'ipSubnet' | 'ipxNet';
  readonly address: Buffer;
  readonly subnet: Buffer;
  readonly mask: Buffer;
  readonly ipx: Buffer;
}

const OPTIONAL = { initial: NO_BYTES };

/** The entry, or why there can be none. An address that is not given is taken from the index. */
function entryOf(settings: FilterSettings, index: Oid): FilterEntry | string {
  if (settings.type === 'ipxNet') return 'IPX is not decoded';
  const key = new IndexReader(index).octets();
  const isHost = settings.type === 'ipHost';
  const given = isHost ? settings.address : settings.subnet;
  if (isHost && given.length > 0 && !given.equals(key)) return "a host's address is its index";
  const octets = given.length > 0 ? given : key;
  if (octets.length !== 4 && octets.length !== 16) return 'expected an address of 4 or 16 octets';
  const subnet = subnetWithMask(Address.fromBytes(octets), isHost ? Buffer.alloc(octets.length, 0xff) : settings.mask);
  return subnet ? { key, subnet, isHost } : 'expected a mask as long as the address, with its ones first';
}

function change(context: MibContext, edit: (added: Set<FilterEntry>) => unknown): void {
  const smon = smonOf(context);
  edit(smon.addedFilter);
  smon.filterChanged();
}

const xsHostFilterTable = SMON2_MIB.controlTable<FilterEntry, FilterSettings>('xsHostFilterTable', '2.3.1', {
  description: "The hosts and subnets that are counted by the rows whose data source is this table's OID.",
  index: ['xsHostFilterIpAddress'],
  access: 'read-write',
  list: (context) => smonOf(context).filter,
  key: ({ key }) => [key],
  settings: ({ subnet, isHost }) => ({
    type: isHost ? 'ipHost' : 'ipSubnet',
    address: isHost ? subnet.network.toBytes() : NO_BYTES,
    subnet: isHost ? NO_BYTES : subnet.network.toBytes(),
    mask: isHost ? NO_BYTES : maskOctets(subnet),
    ipx: NO_BYTES,
  }),
  validate: (settings, { index }) => {
    const entry = entryOf(settings, index);
    return typeof entry === 'string' ? entry : undefined;
  },
  create: (settings, { index }, context) => {
    const entry = entryOf(settings, index) as FilterEntry;
    change(context, (added) => added.add(entry));
    return entry;
  },
  destroy: (entry, context) => change(context, (added) => added.delete(entry)),
  maxRows: MAX_FILTER_ENTRIES,
  deviations: [
    'ipxNet is refused. IPv6 is accepted, in sixteen octets.',
    'A subnet may have any index. One from the configuration has its address followed by its mask.',
    'A valid entry cannot change; make it invalid and create it again.',
  ],
})
  .setting(1, 'xsHostFilterType', enumeration({ ipHost: 1, ipSubnet: 2, ipxNet: 3 }), 'What the entry matches.', 'type', { initial: 'ipHost' })
  .setting(2, 'xsHostFilterIpAddress', OctetString, "A host's address.", 'address', OPTIONAL)
  .setting(3, 'xsHostFilterIpSubnet', OctetString, "A subnet's address.", 'subnet', OPTIONAL)
  .setting(4, 'xsHostFilterIpMask', OctetString, "A subnet's mask.", 'mask', OPTIONAL)
  .setting(5, 'xsHostFilterIpxAddress', OctetString, 'Always empty.', 'ipx', OPTIONAL)
  .status(6, 'xsHostFilterStatus', enumeration({ valid: 1, invalid: 4 }));

export const hostFilterGroup: Definition[] = [
  xsHostFilterTable,
  SMON2_MIB.scalar(
    'xsHostFilterTableClear',
    '2.3.2',
    enumeration({ idle: 1, clear: 2 }),
    'Setting clear empties the filter.',
    () => 'idle' as const,
    {
      set: (action, context) => action === 'clear' && change(context, (added) => added.clear()),
      deviations: ['Entries from the configuration stay.'],
    },
  ),
];
