import { ClientNames } from '../../../tables/response-time/apm/names';
import { APM_MIB, DateAndTime, dateAndTimeOctets, SlotOrder, SnmpAdminString } from '../../declare';
import { AnyUnsigned, NetworkAddress, networkIndexOf } from './apm-types';

const nameOrder = new SlotOrder<ClientNames>({
  version: ({ rows }) => rows.version,
  slotCount: ({ rows }) => rows.slotLimit,
  key: (names, slot) => {
    if (!names.rows.isLive(slot)) return undefined;
    const { clientId, address, startTime } = names.at(slot);
    return [clientId, networkIndexOf(address), address, dateAndTimeOctets(startTime)];
  },
});

export const apmNameTable = APM_MIB.table('apmNameTable', '1.8', {
  description: 'The address behind each client ID, and the name that its machine gave to DHCP.',
  index: ['apmNameClientID', 'protocolDirLocalIndex', 'apmNameClientAddress', 'apmNameMappingStartTime'],
  rows: ({ engine }) => nameOrder.rows(engine.shared(ClientNames)).map(({ table, slot }) => table.at(slot)),
  deviations: [
    'An ID stands for an address, and only its latest mapping is kept.',
    'When the table is full, clients that have not been in a report or the transaction history lately make way.',
    'Until its first transaction has ended, an IPv6 client that does not use TCP has the ID 0.',
  ],
})
  .index(
    1,
    'apmNameClientID',
    AnyUnsigned.named('RmonClientID', APM_MIB.name, 'The number of a client.'),
    'An IPv4 address as a number. Other clients are numbered from 4026531840.',
  )
  .index(2, 'apmNameClientAddress', NetworkAddress.size(1, 255), 'The address.')
  .index(3, 'apmNameMappingStartTime', DateAndTime, 'Since when the client is known to have had it.')
  .column(4, 'apmNameMachineName', SnmpAdminString, 'The host name from DHCP, if one was seen.', ({ machineName }) => machineName)
  .column(5, 'apmNameUserName', SnmpAdminString, 'Always empty.', () => '');
