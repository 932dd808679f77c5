import type { TransactionRecord } from '../../../records/transaction';
import type { TableUsage } from '../../../store/table-usage';
import { isHostName } from '../../../util/host-name';
import type { SourceContext, Table } from '../../table';
import { PeerTable } from './peer-table';

/** One source's transactions by server, by client and by pair, for the overview and RTM's worst lists. */
export class Peers implements Table {
  readonly servers: PeerTable;
  readonly clients: PeerTable;
  readonly pairs: PeerTable;
  /** By slot in `servers`: the latest name that a client asked for. */
  readonly serverNames: string[];
  /** These two tables are large, and stay empty unless whoever will read them asks before the first frame. */
  keepsClients = false;
  keepsPairs = false;

  constructor(source: SourceContext) {
    this.servers = new PeerTable(source, 'server');
    this.clients = new PeerTable(source, 'client');
    this.pairs = new PeerTable(source, 'pair');
    this.serverNames = new Array<string>(this.servers.rows.capacity).fill('');
    this.servers.rows.onRemove = (slot) => (this.serverNames[slot] = '');
  }

  ended(record: TransactionRecord): void {
    const server = this.servers.add(record);
    if (record.hostName !== this.serverNames[server] && isHostName(record.hostName))
      this.serverNames[server] = record.hostName;
    if (this.keepsClients) this.clients.add(record);
    if (this.keepsPairs) this.pairs.add(record);
  }

  usage(): TableUsage[] {
    return [this.servers.rows, this.clients.rows, ...(this.keepsPairs ? [this.pairs.rows] : [])];
  }
}
