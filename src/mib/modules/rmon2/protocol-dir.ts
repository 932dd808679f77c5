import type { ProtocolDirectory } from '../../../tables/rmon2/protocol-directory';
import { Layer, type ProtocolEntry, type ProtocolSettings, type Support } from '../../../tables/rmon2/protocol-entry';
import { Rmon2 } from '../../../tables/rmon2/rmon2';
import {
  bits,
  type ControlTable,
  type Definition,
  DisplayString,
  enumeration,
  IndexReader,
  type MibContext,
  OctetString,
  type Oid,
  RMON2_MIB,
  SetError,
  TimeStamp,
} from '../../declare';
import { LocalIndex } from './types';

const ASPECTS = ['addressMap', 'hosts', 'matrix'] as const;
const LAYER_OCTETS = 4;
export const MAX_ADDED_PROTOCOLS = 256;

export const SupportSyntax = enumeration<Support>({ notSupported: 1, supportedOff: 2, supportedOn: 3 });
const TypeBits = bits({ extensible: 0, addressRecognitionCapable: 1 });

export const directoryOf = ({ engine }: MibContext): ProtocolDirectory => engine.shared(Rmon2).directory;

/** Where the entry with this identifier and these parameters would go. */
function placeOf(index: Oid, directory: ProtocolDirectory): { parent: ProtocolEntry; number: number } {
  const reader = new IndexReader(index);
  const identifier = reader.octets();
  const parameters = reader.octets();
  const parent = directory.withIdentifier(identifier.subarray(0, -LAYER_OCTETS));
  const number = parent && identifier.readUInt32BE(identifier.length - LAYER_OCTETS);
  if (!parent || number === undefined || number > parent.largestChild || parent.children.has(number))
    throw new SetError('inconsistentName', 'only a new EtherType, IP protocol or port can be added');
  if (!parameters.equals(Buffer.alloc(parent.layer + 1))) throw new SetError('inconsistentName', 'expected one parameter of 0 for each layer');
  return { parent, number };
}

export function validateProtocol(settings: ProtocolSettings, index: Oid, entry: ProtocolEntry | undefined, context: MibContext): string | undefined {
  if (!entry) {
    placeOf(index, directoryOf(context));
    return settings.addressMap === 'notSupported' ? undefined : 'an added protocol has no addresses';
  }
  const isSupported = (of: ProtocolSettings, aspect: (typeof ASPECTS)[number]): boolean => of[aspect] !== 'notSupported';
  const changed = ASPECTS.some((aspect) => isSupported(settings, aspect) !== isSupported(entry.settings, aspect));
  return changed ? 'the probe decides what is supported' : undefined;
}

export function addProtocol(settings: ProtocolSettings, index: Oid, context: MibContext): ProtocolEntry {
  const directory = directoryOf(context);
  const { parent, number } = placeOf(index, directory);
  const support = (wanted: Support): Support => (parent.layer === Layer.Link ? 'notSupported' : wanted === 'supportedOn' ? wanted : 'supportedOff');
  return directory.add(parent, number, { ...settings, hosts: support(settings.hosts), matrix: support(settings.matrix) });
}

/** The columns after the index of a directory, whose names start with `prefix`, from the arc `first`. */
export function withProtocolColumns<Row>(
  table: ControlTable<Row, ProtocolSettings, MibContext>,
  prefix: string,
  first: number,
  entryOf: (row: Row) => ProtocolEntry,
): ControlTable<Row, ProtocolSettings, MibContext> {
  const counted = { initial: 'supportedOn', live: true } as const;
  return table
    .column(first, `${prefix}LocalIndex`, LocalIndex, 'The number of the protocol in other tables.', (row) => entryOf(row).localIndex)
    .setting(first + 1, `${prefix}Descr`, DisplayString.size(1, 64), 'The name of the protocol.', 'description', { initial: 'user-defined' })
    .column(first + 2, `${prefix}Type`, TypeBits, 'Whether it takes children, and has addresses.', (row) => [
      ...(entryOf(row).largestChild >= 0 ? (['extensible'] as const) : []),
      ...(entryOf(row).hasAddresses ? (['addressRecognitionCapable'] as const) : []),
    ])
    .setting(first + 3, `${prefix}AddressMapConfig`, SupportSyntax, 'Whether the address map has it.', 'addressMap', {
      initial: 'notSupported',
      live: true,
    })
    .setting(first + 4, `${prefix}HostConfig`, SupportSyntax, 'Whether the host and subnet tables count it.', 'hosts', counted)
    .setting(first + 5, `${prefix}MatrixConfig`, SupportSyntax, 'Whether the matrices count it.', 'matrix', counted)
    .owner(first + 6, `${prefix}Owner`)
    .status(first + 7, `${prefix}Status`);
}

const protocolDirTable = RMON2_MIB.controlTable<ProtocolEntry, ProtocolSettings>('protocolDirTable', '11.2', {
  description: 'The protocols that are counted. A manager can add EtherTypes, IP protocols and TCP or UDP ports.',
  index: ['protocolDirID', 'protocolDirParameters'],
  list: (context) => directoryOf(context).entries,
  key: ({ identifier, parameters }) => [identifier, parameters],
  settings: ({ settings }) => settings,
  validate: (settings, { index, live }, context) => validateProtocol(settings, index, live, context),
  create: (settings, { index }, context) => addProtocol(settings, index, context),
  update: (entry, settings, context) => directoryOf(context).update(entry, settings),
  destroy: (entry, context) => directoryOf(context).remove(entry),
  maxRows: MAX_ADDED_PROTOCOLS,
  persistent: true,
  deviations: [
    'Every link type counts as ether2, and tags and tunnels have no entries.',
    'An application counts under its usual port, whichever port it was recognised on, unless a manager has added that port.',
    'An application without a port of its own has a number above 65535, made from its name.',
    'An application that leaves the configuration and returns has its old local index again.',
  ],
})
  .index(1, 'protocolDirID', OctetString.size(4, 128), 'Four octets for each layer.')
  .index(2, 'protocolDirParameters', OctetString.size(1, 32), 'An octet of 0 for each layer.');

export const protocolDirGroup: Definition[] = [
  RMON2_MIB.scalar('protocolDirLastChange', '11.1', TimeStamp, 'When the directory last changed.', (context) => directoryOf(context).lastChange),
  withProtocolColumns(protocolDirTable, 'protocolDir', 3, (entry) => entry),
];
