import type { Event } from '../../../records/events';
import { Slot } from '../../../store/hash-rows';
import { RowTable } from '../../../store/row-table';
import type { TableUsage } from '../../../store/table-usage';
import { Address, AddressLayout } from '../../../util/address';
import type { Micros } from '../../../util/time';
import type { ProbeContext, SourceContext, Table } from '../../table';

const CAPACITY = 32_768;
const MAX_NAME_LENGTH = 63;
/** IDs for addresses that cannot be their own come from 240.0.0.0/4, which no client should have. */
const FIRST_ASSIGNED_ID = 0xf0000000;
const ASSIGNED_IDS = 0x10000000;

const enum Field {
  ClientId,
  /** Calendar time. */
  StartTime,
  Length,
}

export interface ClientName {
  readonly clientId: number;
  readonly address: Address;
  readonly startTime: Micros;
  readonly machineName: string;
}

/** An IPv4 address as a number, or 0 if the address cannot serve as an ID. */
function ownIdOf(address: Address): number {
  const own = address.isV4 ? address.w3 >>> 0 : 0;
  return own < FIRST_ASSIGNED_ID ? own : 0;
}

/** Gives each client address its apmNameClientID, and remembers the names that DHCP has shown. */
export class ClientNames {
  readonly rows = new RowTable(
    { name: 'apm_names', keyWords: AddressLayout.Words, counters: Field.Length },
    CAPACITY,
  );
  private readonly names = new Map<number, string>();
  private assigned = 0;

  constructor(private readonly probe: ProbeContext) {
    this.rows.onRemove = (slot) => this.names.delete(slot);
  }

  /** Lists the client if it is new, as active since the calendar time `since`. Returns its ID. */
  list(address: Address, since: Micros): number {
    return this.rows.counter(this.touch(address, since), Field.ClientId);
  }

  /** 0 for a client that is not listed, unless its address is its ID. */
  idOf(address: Address): number {
    address.store(this.rows.key, 0);
    const slot = this.rows.find();
    return slot === Slot.None ? ownIdOf(address) : this.rows.counter(slot, Field.ClientId);
  }

  /** Empty if it is not known. */
  machineNameOf(address: Address): string {
    address.store(this.rows.key, 0);
    return this.names.get(this.rows.find()) ?? '';
  }

  setMachineName(address: Address, fullName: string, wallTime: Micros): void {
    const { rows } = this;
    const name = fullName.slice(0, MAX_NAME_LENGTH);
    const before = this.machineNameOf(address);
    const held = rows.find();
    // The address has passed to another machine, which starts a new mapping.
    if (held !== Slot.None && before !== '' && before !== name) rows.remove(held, this.probe.clock.now);
    this.names.set(this.touch(address, wallTime), name);
  }

  at(slot: number): ClientName {
    const { rows } = this;
    return {
      clientId: rows.counter(slot, Field.ClientId),
      address: Address.at(rows.ints, rows.keyAt(slot)),
      startTime: rows.counter(slot, Field.StartTime),
      machineName: this.names.get(slot) ?? '',
    };
  }

  usage(): TableUsage[] {
    return [this.rows];
  }

  private touch(address: Address, since: Micros): number {
    const { rows } = this;
    address.store(rows.key, 0);
    const slot = rows.touch(this.probe.clock.now, 1);
    const at = rows.countersAt(slot);
    if (rows.floats[at + Field.ClientId] === 0) {
      rows.floats[at + Field.ClientId] =
        ownIdOf(address) || FIRST_ASSIGNED_ID + (this.assigned++ % ASSIGNED_IDS);
      rows.floats[at + Field.StartTime] = since;
    }
    return slot;
  }
}

/** Passes on the names that one source sees in DHCP. */
export class MachineNames implements Table {
  private readonly names: ClientNames;

  constructor(private readonly source: SourceContext) {
    this.names = source.probe.shared(ClientNames);
  }

  machineNamed({ address, name }: Event<'machineNamed'>): void {
    this.names.setMachineName(address, name, this.source.clock.wallTime());
  }
}
