import { copyWords } from '../../store/copy-words';
import { Slot } from '../../store/hash-rows';
import { RowTable } from '../../store/row-table';
import { Address } from '../../util/address';
import type { Micros } from '../../util/time';
import { ControlSet } from '../control-set';
import type { ProbeContext, SourceContext } from '../table';
import { type Batch, EndWords, DirectionField } from './batch';
import { NO_LIMIT } from './collection';
import { ProtocolDirectory } from './protocol-directory';
import type { ProtocolEntry } from './protocol-entry';

export interface SourceSettings {
  readonly source: number;
}

export interface AddressMapControl {
  readonly index: number;
  readonly source: SourceContext;
  droppedFrames: number;
}

const enum Field {
  /** The MAC address as a number, plus 1. */
  Mac,
  LastChange,
  SeenAt,
  Count,
}

const SOURCE_WORD: number = EndWords.Host;
const MAC_BYTES = 6;

/** The MAC address that each IP address last sent from, on each source that has a control row. */
export class AddressMap {
  readonly table = new RowTable({ name: 'address_map', keyWords: SOURCE_WORD + 1, counters: Field.Count }, 0);
  readonly controls: ControlSet<SourceSettings, AddressMapControl>;
  /** What a manager has asked for. */
  maxDesiredEntries = NO_LIMIT;
  private limit = 0;
  private readonly directory: ProtocolDirectory;

  constructor(private readonly probe: ProbeContext) {
    this.directory = probe.shared(ProtocolDirectory);
    this.controls = new ControlSet(
      (index, { source }) => ({ index, source: probe.sources[source - 1], droppedFrames: 0 }),
      () => this.removeWhere((slot) => this.controls.on(probe.sources[this.source(slot) - 1]).length === 0),
    );
    this.directory.listeners.add(({ hasAddresses, ipVersion, settings }) => {
      if (hasAddresses && settings.addressMap !== 'supportedOn')
        this.removeWhere((slot) => this.address(slot).isV4 === (ipVersion === 4));
    });
  }

  address(slot: number): Address {
    return Address.at(this.table.ints, this.table.keyAt(slot));
  }

  networkProtocol(slot: number): ProtocolEntry {
    return this.directory.network(this.address(slot).isV4 ? 4 : 6);
  }

  source(slot: number): number {
    return this.table.ints[this.table.keyAt(slot) + SOURCE_WORD];
  }

  mac(slot: number): Buffer {
    const bytes = Buffer.alloc(MAC_BYTES);
    bytes.writeUIntBE(this.table.counter(slot, Field.Mac) - 1, 0, MAC_BYTES);
    return bytes;
  }

  lastChange(slot: number): Micros {
    return this.table.counter(slot, Field.LastChange);
  }

  find(address: Address, source: number): number {
    address.store(this.table.key, 0);
    this.table.key[SOURCE_WORD] = source;
    return this.table.find();
  }

  resize(maxDesiredEntries: number, limit = this.limit): void {
    this.maxDesiredEntries = maxDesiredEntries;
    this.limit = limit;
    const size = maxDesiredEntries === NO_LIMIT ? limit : Math.min(limit, maxDesiredEntries);
    this.table.resize(size, this.probe.clock.now);
  }

  /** Takes a batch of hosts. */
  learn(hosts: Batch, source: SourceContext): void {
    const controls = this.controls.on(source);
    if (controls.length === 0) return;
    const { table, directory } = this;
    const { floats: directions } = hosts;
    table.key[SOURCE_WORD] = source.index;
    for (let row = 0; row < hosts.size; row++) {
      const at = hosts.directionsAt(row) + DirectionField.Out;
      const mac = directions[at + DirectionField.Mac];
      if (mac === 0 || directory.byId[hosts.protocolId(row)]!.network.settings.addressMap !== 'supportedOn')
        continue;
      copyWords(table.key, 0, hosts.ints, hosts.keyAt(row), EndWords.Host);
      const slot = table.touch(
        directions[at + DirectionField.LastAt],
        directions[at + DirectionField.Frames],
      );
      if (slot === Slot.None)
        for (const control of controls) control.droppedFrames += directions[at + DirectionField.Frames];
      else
        this.note(
          slot,
          mac,
          directions[at + DirectionField.MacSince],
          directions[at + DirectionField.LastAt],
        );
    }
  }

  private note(slot: number, mac: number, since: Micros, seenAt: Micros): void {
    const { floats } = this.table;
    const at = this.table.countersAt(slot);
    if (seenAt < floats[at + Field.SeenAt]) return;
    if (floats[at + Field.Mac] !== mac)
      floats[at + Field.LastChange] = Math.max(since, floats[at + Field.SeenAt]);
    floats[at + Field.Mac] = mac;
    floats[at + Field.SeenAt] = seenAt;
  }

  private removeWhere(shouldGo: (slot: number) => boolean): void {
    this.table.removeWhere(shouldGo, this.probe.clock.now);
  }
}
