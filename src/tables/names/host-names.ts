import type { Config } from '../../config/schema';
import type { Event } from '../../records/events';
import type { SessionFacts } from '../../records/session';
import type { TransactionRecord } from '../../records/transaction';
import { Slot } from '../../store/hash-rows';
import { RowTable } from '../../store/row-table';
import type { TableUsage } from '../../store/table-usage';
import { type Address, AddressLayout } from '../../util/address';
import { isHostName } from '../../util/host-name';
import { type Micros, Time } from '../../util/time';
import type { SourceContext, Table } from '../table';
import { readHostsFile } from './hosts-file';

const HOSTS_FILE = '/etc/hosts';
/** Printable ASCII, and no longer than DNS allows. */
const USABLE_NAME = /^[ -~]{1,253}$/;

/** Where a name was learnt. A later one here displaces an earlier one. */
const enum Origin {
  /** A Host header or a TLS server name. */
  Request = 1,
  Dns,
  Dhcp,
}

const enum Lifetime {
  /** Names of one address take turns, and each change of a label starts a new series. */
  Shortest = 10 * Time.Minute,
  Longest = 1 * Time.Day,
  /** An expired name that nothing has replaced is shown for so long, as connections outlive their lookups. */
  Stale = 1 * Time.Day,
}

const enum Field {
  Origin,
  ExpiresAt,
  /** 1 for a forward proxy, whose requests name other hosts. */
  IsProxy,
  Length,
}

/** What one source's addresses are called. It sends no lookups. */
export class HostNames implements Table {
  private readonly rows: RowTable;
  /** By slot. */
  private readonly learnt: string[] = [];
  /** From the configuration and the hosts file, by the address's text. */
  private given = new Map<string, string>();
  private sweptAt: Micros = 0;

  constructor(private readonly source: SourceContext) {
    const { config } = source.probe;
    const layout = { name: 'host_names', keyWords: AddressLayout.Words, counters: Field.Length };
    this.rows = new RowTable(layout, config.names.max_learnt);
    this.rows.onRemove = (slot) => (this.learnt[slot] = '');
    this.configure(config);
  }

  /** It may be text from a packet. Several addresses may have one name, so show the address with it. */
  nameOf(address: Address): string | undefined {
    const given = this.given.size > 0 ? this.given.get(address.toString()) : undefined;
    return given ?? (this.learnt[this.find(address)] || undefined);
  }

  nameResolved({ address, name, ttl }: Event<'nameResolved'>): void {
    // A resolver that blocks a name answers with the unspecified address.
    if (!address.isUnspecified) this.learn(address, name.toLowerCase(), Origin.Dns, ttl);
  }

  machineNamed({ address, name }: Event<'machineNamed'>): void {
    this.learn(address, name, Origin.Dhcp, Lifetime.Longest);
  }

  handshake({ session, hostName }: Event<'handshake'>): void {
    this.requested(session, hostName);
  }

  ended(record: TransactionRecord): void {
    const { session, hostName, status } = record;
    // A server turns away a scanner's made-up names, and its attempts to find a proxy.
    if (status === '4xx') return;
    if (record.isToProxy || session.protocol.name === 'socks') this.markProxy(session.server);
    else this.requested(session, hostName);
  }

  flush(): void {
    const { rows } = this;
    const { now } = this.source.clock;
    if (now - this.sweptAt < Lifetime.Shortest) return;
    this.sweptAt = now;
    rows.removeWhere((slot) => now - rows.counter(slot, Field.ExpiresAt) > Lifetime.Stale, now);
  }

  configure({ hosts, names }: Config): void {
    // A file may have been captured anywhere.
    const local = this.source.kind === 'interface' ? readHostsFile(HOSTS_FILE) : [];
    this.given = new Map([...local, ...Object.entries(hosts)]);
    this.rows.resize(names.max_learnt, this.source.clock.now);
  }

  usage(): TableUsage[] {
    return [this.rows];
  }

  private find(address: Address): number {
    address.store(this.rows.key, 0);
    return this.rows.find();
  }

  private requested({ server }: SessionFacts, name: string): void {
    if (name !== '') this.learn(server, name, Origin.Request, Lifetime.Shortest);
  }

  private markProxy(address: Address): void {
    const { rows } = this;
    const { now } = this.source.clock;
    address.store(rows.key, 0);
    const slot = rows.touch(now, 1);
    if (slot === Slot.None) return;
    const at = rows.countersAt(slot);
    rows.floats[at + Field.IsProxy] = 1;
    rows.floats[at + Field.ExpiresAt] = Math.max(now, rows.floats[at + Field.ExpiresAt]);
    if (rows.floats[at + Field.Origin] === Origin.Request) this.learnt[slot] = '';
  }

  private learn(address: Address, name: string, origin: Origin, ttl: Micros): void {
    const { rows, learnt } = this;
    const { now } = this.source.clock;
    const held = this.find(address);
    const isSame = held !== Slot.None && learnt[held] === name;
    if (held !== Slot.None && !this.yieldsTo(held, origin, isSame)) return;
    if (!isSame && !(USABLE_NAME.test(name) && isHostName(name))) return;
    const slot = rows.touch(now, 1);
    if (slot === Slot.None) return;
    const at = rows.countersAt(slot);
    learnt[slot] = name;
    rows.floats[at + Field.Origin] = origin;
    rows.floats[at + Field.ExpiresAt] = now + Math.min(Math.max(ttl, Lifetime.Shortest), Lifetime.Longest);
  }

  private yieldsTo(slot: number, origin: Origin, isSameName: boolean): boolean {
    const held: Origin = this.rows.counter(slot, Field.Origin);
    if (origin === Origin.Request && this.rows.counter(slot, Field.IsProxy)) return false;
    // Another name in DHCP means that the address has passed to another machine.
    if (origin > held || (origin === held && (isSameName || origin === Origin.Dhcp))) return true;
    return this.source.clock.now > this.rows.counter(slot, Field.ExpiresAt);
  }
}
