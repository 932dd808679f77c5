import { copyWords } from '../../store/copy-words';
import { Slot } from '../../store/hash-rows';
import { Address } from '../../util/address';
import type { Micros } from '../../util/time';
import { type Batch, type EndWords, DirectionField } from './batch';
import { LayerRows } from './layer-rows';
import type { ProtocolDirectory } from './protocol-directory';
import { Layer, type ProtocolEntry } from './protocol-entry';

/** In place of a source's number: what the SMON2 filter matches, on any source. */
export const FILTER_SOURCE = -1;
/** In place of a number of entries: as many as the configuration allows. */
export const NO_LIMIT = -1;

export interface Limits {
  readonly maxEntries: number;
  readonly maxApplicationEntries?: number;
}

export interface CollectionSettings extends Limits {
  readonly source: number;
}

/** Hosts, their matrix, subnets or theirs. */
export interface CollectionKind {
  /** The `table` labels of the two layers' usage. */
  readonly names: readonly [network: string, application: string];
  readonly endWords: EndWords;
  readonly isPair: boolean;
  /** The lowest layer that has rows by protocol. */
  readonly lowestLayer: Layer;
}

/** Whether to count the end whose key starts at `at`. */
export type EndFilter = (words: Int32Array, at: number) => boolean;

/** A row by protocol is keyed by its network row's slot, and linked to that row's next. */
const enum ChildKey {
  Parent,
  ProtocolId,
  Words,
}

function granted(desired = NO_LIMIT, limit = 0): number {
  return desired === NO_LIMIT ? limit : Math.min(desired, limit);
}

/** Traffic by address or pair of addresses, and under each of those by protocol. */
export class Collection {
  readonly network: LayerRows;
  readonly application: LayerRows;
  private readonly keyWords: number;

  constructor(
    readonly index: number,
    public settings: CollectionSettings,
    readonly kind: CollectionKind,
    private readonly directory: ProtocolDirectory,
    limits: Limits,
  ) {
    const { names, endWords, isPair } = kind;
    const { maxEntries, maxApplicationEntries } = this.grantedWithin(limits);
    this.keyWords = endWords * (isPair ? 2 : 1);
    this.network = new LayerRows(names[0], this.keyWords, isPair, maxEntries, (slot) =>
      this.removeChildren(slot),
    );
    this.application = new LayerRows(names[1], ChildKey.Words, isPair, maxApplicationEntries, (slot) =>
      this.unlink(slot),
    );
  }

  /** A reload resizes the row in place; `resize` follows. */
  adopt(settings: CollectionSettings): boolean {
    if (settings.source !== this.settings.source) return false;
    this.settings = settings;
    return true;
  }

  resize(limits: Limits, time: Micros): void {
    const { maxEntries, maxApplicationEntries } = this.grantedWithin(limits);
    this.network.resize(maxEntries, time);
    this.application.resize(maxApplicationEntries, time);
  }

  /** The address of one end of a network row. */
  address(slot: number, end = 0): Address {
    return Address.at(this.network.table.ints, this.endAt(slot, end));
  }

  /** Where one end of a network row starts in `network.table.ints`. */
  endAt(slot: number, end: number): number {
    return this.network.table.keyAt(slot) + end * this.kind.endWords;
  }

  networkProtocol(slot: number): ProtocolEntry {
    return this.directory.network(this.address(slot).isV4 ? 4 : 6);
  }

  /** The network row that a row by protocol belongs to. */
  parentOf(slot: number): number {
    const { table } = this.application;
    return table.ints[table.keyAt(slot) + ChildKey.Parent];
  }

  protocolOf(slot: number): ProtocolEntry {
    const { table } = this.application;
    return this.directory.byId[table.ints[table.keyAt(slot) + ChildKey.ProtocolId]]!;
  }

  /** The row of a protocol under a network row, or Slot.None. */
  childOf(parent: number, localIndex: number): number {
    const { table } = this.application;
    const protocol = this.directory.withLocalIndex(localIndex);
    if (!protocol) return Slot.None;
    table.key[ChildKey.Parent] = parent;
    table.key[ChildKey.ProtocolId] = protocol.id;
    return table.find();
  }

  count(batch: Batch, filter?: EndFilter): void {
    const { network, keyWords } = this;
    const { isPair, endWords } = this.kind;
    const { ints, floats } = batch;
    for (let slot = 0; slot < batch.size; slot++) {
      const keyAt = batch.keyAt(slot);
      if (filter && !filter(ints, keyAt) && !(isPair && filter(ints, keyAt + endWords))) continue;
      const protocol = this.directory.byId[batch.protocolId(slot)]!;
      if (!this.counts(protocol.network)) continue;
      const at = batch.directionsAt(slot);
      // A frame has two ends, and is dropped once: as its sender's.
      const frames =
        floats[at + DirectionField.Out + DirectionField.Frames] +
        (isPair ? floats[at + DirectionField.In + DirectionField.Frames] : 0);
      copyWords(network.table.key, 0, ints, keyAt, keyWords);
      const parent = network.add(floats, at);
      if (parent === Slot.None) network.droppedFrames += frames;
      if (!this.countProtocols(parent, protocol, floats, at)) this.application.droppedFrames += frames;
    }
  }

  /** Deletes the rows of a protocol that has gone or been switched off. */
  protocolChanged(protocol: ProtocolEntry, isRemoved: boolean, time: Micros): void {
    if (!isRemoved && this.counts(protocol)) return;
    if (protocol.hasAddresses)
      this.network.table.removeWhere((slot) => this.networkProtocol(slot) === protocol, time);
    this.application.table.removeWhere((slot) => this.protocolOf(slot) === protocol, time);
  }

  private counts({ settings }: ProtocolEntry): boolean {
    return (this.kind.isPair ? settings.matrix : settings.hosts) === 'supportedOn';
  }

  /** False if there was no room. */
  private countProtocols(
    parent: number,
    highest: ProtocolEntry,
    directions: Float64Array,
    at: number,
  ): boolean {
    const { network, application } = this;
    const { table } = application;
    for (let protocol = highest; protocol.layer >= this.kind.lowestLayer; protocol = protocol.parent!) {
      if (!this.counts(protocol)) continue;
      if (parent === Slot.None || table.capacity === 0) return false;
      const { inserts } = table;
      table.key[ChildKey.Parent] = parent;
      table.key[ChildKey.ProtocolId] = protocol.id;
      const slot = application.add(directions, at);
      if (slot === Slot.None) return false;
      if (table.inserts === inserts) continue;
      application.setLink(slot, network.link(parent));
      network.setLink(parent, slot);
    }
    return true;
  }

  private removeChildren(parent: number): void {
    const { network, application } = this;
    const time = network.table.changedAt(parent);
    while (network.link(parent) !== Slot.None) application.table.remove(network.link(parent), time);
  }

  private unlink(slot: number): void {
    const { network, application } = this;
    const parent = this.parentOf(slot);
    let before = network.link(parent);
    if (before === slot) return network.setLink(parent, application.link(slot));
    while (application.link(before) !== slot) before = application.link(before);
    application.setLink(before, application.link(slot));
  }

  private grantedWithin(limits: Limits): Required<Limits> {
    const maxEntries = granted(this.settings.maxEntries, limits.maxEntries);
    // Where even the network layer is counted by protocol, the MIB has those entries only, and one limit.
    if (this.kind.lowestLayer === Layer.Network) return { maxEntries, maxApplicationEntries: maxEntries };
    return {
      maxEntries,
      maxApplicationEntries: granted(this.settings.maxApplicationEntries, limits.maxApplicationEntries),
    };
  }
}
