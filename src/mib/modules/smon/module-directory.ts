import type { ProtocolEntry, ProtocolSettings } from '../../../tables/rmon2/protocol-entry';
import { type Definition, OctetString, SetError, SMON2_MIB, TimeStamp } from '../../declare';
import { addProtocol, directoryOf, MAX_ADDED_PROTOCOLS, validateProtocol, withProtocolColumns } from '../rmon2/protocol-dir';
import { MODULE, ModuleId, moduleRows, modulesOf } from './shared';

interface ModuleProtocol {
  readonly moduleId: number;
  readonly entry: ProtocolEntry;
}

/** A control table knows its rows by identity. */
const rowsByEntry = new WeakMap<ProtocolEntry, ModuleProtocol[]>();

function rowOf(entry: ProtocolEntry, moduleId: number): ModuleProtocol {
  let rows = rowsByEntry.get(entry);
  if (!rows) rowsByEntry.set(entry, (rows = []));
  return (rows[moduleId] ??= { moduleId, entry });
}

const drSmonProtocolDirLCTable = SMON2_MIB.table('drSmonProtocolDirLCTable', '4.2.1', {
  description: 'protocolDirLastChange, for each source.',
  index: ['drSmonProtocolDirLCModuleID'],
  rows: moduleRows,
})
  .index(1, 'drSmonProtocolDirLCModuleID', ModuleId, MODULE)
  .column(2, 'drSmonProtocolDirLCLastChange', TimeStamp, 'When the directory last changed.', (_, context) => directoryOf(context).lastChange);

const drSmonProtocolDirTable = SMON2_MIB.controlTable<ModuleProtocol, ProtocolSettings>('drSmonProtocolDirTable', '4.2.2', {
  description: 'protocolDirTable, for each source.',
  index: ['drSmonProtocolDirModuleID', 'drSmonProtocolDirID', 'drSmonProtocolDirParameters'],
  list: (context) => modulesOf(context).flatMap(({ id }) => directoryOf(context).entries.map((entry) => rowOf(entry, id))),
  key: ({ moduleId, entry }) => [moduleId, entry.identifier, entry.parameters],
  settings: ({ entry }) => entry.settings,
  validate: (settings, { index: [moduleId, ...index], live }, context) => {
    if (!modulesOf(context)[moduleId - 1]) throw new SetError('noCreation', `there is no source ${moduleId}`);
    return validateProtocol(settings, index, live?.entry, context);
  },
  create: (settings, { index: [moduleId, ...index] }, context) => rowOf(addProtocol(settings, index, context), moduleId),
  update: ({ entry }, settings, context) => directoryOf(context).update(entry, settings),
  destroy: ({ entry }, context) => directoryOf(context).remove(entry),
  maxRows: MAX_ADDED_PROTOCOLS,
  persistent: true,
  deviations: [
    'All sources share one directory, so a change holds for all of them and shows in protocolDirTable.',
    'An added entry can be removed only where it was added; elsewhere it looks permanent.',
  ],
})
  .index(1, 'drSmonProtocolDirModuleID', ModuleId, MODULE)
  .index(2, 'drSmonProtocolDirID', OctetString, 'Four octets for each layer.')
  .index(3, 'drSmonProtocolDirParameters', OctetString, 'An octet of 0 for each layer.');

export const moduleDirectoryGroup: Definition[] = [
  drSmonProtocolDirLCTable,
  withProtocolColumns(drSmonProtocolDirTable, 'drSmonProtocolDir', 4, ({ entry }) => entry),
];
