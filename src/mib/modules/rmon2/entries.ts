import { Slot } from '../../../store/hash-rows';
import { EndWords, orderEnds } from '../../../tables/rmon2/batch';
import { type Collection, type CollectionSettings, NO_LIMIT } from '../../../tables/rmon2/collection';
import type { CollectionSet } from '../../../tables/rmon2/collection-set';
import type { LayerRows } from '../../../tables/rmon2/layer-rows';
import { maskOctets, subnetAt, subnetKey, subnetWithMask } from '../../../tables/smon/prefix-set';
import type { Micros } from '../../../util/time';
import { type Control, type ControlTable, Counter32, type IndexReader, type Key, type MibContext, type Rows, SlotOrder } from '../../declare';
import { RowNumber, rowsOf } from '../rmon/shared';
import { FILTERABLE_SOURCE, FilterableSource, MAX_ENTRIES, MaxEntries } from './types';

/** Each row may grow as large as a default one, so managers get fewer than of other tables. */
const MAX_COLLECTIONS = 16;

export type CollectionTable = ControlTable<Collection, CollectionSettings, MibContext>;
type LayerName = 'network' | 'application';

/** One entry of a host, subnet or matrix table. */
export interface Entry {
  readonly rows: LayerRows;
  readonly slot: number;
  /** Which of a pair is the sender; 0 for a single end. */
  readonly side: number;
}

export const framesOut = ({ rows, slot, side }: Entry): number => rows.frames(slot, side);
export const octetsOut = ({ rows, slot, side }: Entry): number => rows.octets(slot, side);
export const framesIn = ({ rows, slot }: Entry): number => rows.frames(slot, 1);
export const octetsIn = ({ rows, slot }: Entry): number => rows.octets(slot, 1);
export const createdAt = ({ rows, slot, side }: Entry): Micros => rows.createdAt(slot, side);

function endKey(collection: Collection, slot: number, end: number): Key {
  if (collection.kind.endWords === EndWords.Host) return [collection.address(slot, end)];
  const subnet = subnetAt(collection.network.table.ints, collection.endAt(slot, end));
  return [subnet.network, maskOctets(subnet)];
}

function readEnd({ kind, network }: Collection, index: IndexReader, end: number): void {
  const address = index.address();
  const at = end * kind.endWords;
  address.store(network.table.key, at);
  const subnet = kind.endWords === EndWords.Subnet && subnetWithMask(address, index.octets());
  if (subnet) network.table.key.set(subnetKey(subnet), at);
}

/** Entries are numbered twice their slot, plus their side. */
function orderOf(layer: LayerName, first: 'sender' | 'receiver'): SlotOrder<Collection> {
  const flip = Number(first === 'receiver');
  return new SlotOrder<Collection>({
    version: (collection) => collection[layer].inserts + collection[layer].deletes,
    slotCount: (collection) => collection[layer].table.slotLimit * 2,
    key(collection, number) {
      const [slot, side] = [number >> 1, number & 1];
      if (!collection[layer].table.isLive(slot) || !collection[layer].hasEntry(slot, side)) return undefined;
      const row = layer === 'network' ? slot : collection.parentOf(slot);
      const key = [collection.networkProtocol(row).localIndex, ...endKey(collection, row, side ^ flip)];
      if (collection.kind.isPair) key.push(...endKey(collection, row, side ^ flip ^ 1));
      if (layer === 'application') key.push(collection.protocolOf(slot).localIndex);
      return key;
    },
    find(collection, index) {
      const { isPair, endWords } = collection.kind;
      const { table } = collection.network;
      index.integer();
      readEnd(collection, index, flip);
      if (isPair) readEnd(collection, index, flip ^ 1);
      const side = Number(isPair && orderEnds(table.key, endWords) > 0);
      const row = table.find();
      const slot = layer === 'network' || row === Slot.None ? row : collection.childOf(row, index.integer());
      return slot === Slot.None ? slot : slot * 2 + side;
    },
  });
}

/** The `rows` of a table of entries under the rows of `control`. */
export function entriesOf(control: CollectionTable, layer: LayerName, first: 'sender' | 'receiver' = 'sender'): (context: MibContext) => Rows<Entry> {
  const order = orderOf(layer, first);
  return (context) =>
    control.rows(context).each((collection) =>
      order
        .rows(collection)
        .map(({ slot }): Entry => ({ rows: collection[layer], slot: slot >> 1, side: slot & 1 }))
        .timeFiltered(({ rows, slot, side }) => rows.changedAt(slot, side)),
    );
}

export function collectionsOf(setOf: (context: MibContext) => CollectionSet): Control<Collection, CollectionSettings, MibContext> {
  return { ...rowsOf(setOf, ({ settings }) => settings), maxRows: MAX_COLLECTIONS };
}

/** A pair is in both the SD and the DS table, and the MIBs count it for each. */
export const insertsOf = (rows: LayerRows): number => rows.inserts * (rows.isPair ? 2 : 1);
export const deletesOf = (rows: LayerRows): number => rows.deletes * (rows.isPair ? 2 : 1);

/** The columns that hlHostControlTable and hlMatrixControlTable have alike. */
export function withLayerColumns(table: CollectionTable): CollectionTable {
  const prefix = table.name.replace(/Table$/, '');
  table
    .index(1, `${prefix}Index`, RowNumber, 'The number of the collection.')
    .setting(2, `${prefix}DataSource`, FilterableSource, FILTERABLE_SOURCE, 'source');
  const layers = [
    [3, 'Nl', 'network', 'maxEntries'],
    [7, 'Al', 'application', 'maxApplicationEntries'],
  ] as const;
  for (const [arc, short, layer, limit] of layers) {
    table
      .column(arc, `${prefix}${short}DroppedFrames`, Counter32, `Frames that found no room at the ${layer} layer.`, (row) => row[layer].droppedFrames)
      .column(arc + 1, `${prefix}${short}Inserts`, Counter32, `Entries added at the ${layer} layer.`, (row) => insertsOf(row[layer]))
      .column(arc + 2, `${prefix}${short}Deletes`, Counter32, `Entries removed at the ${layer} layer.`, (row) => deletesOf(row[layer]))
      .setting(arc + 3, `${prefix}${short}MaxDesiredEntries`, MaxEntries, MAX_ENTRIES, limit, { initial: NO_LIMIT });
  }
  return table.owner(11, `${prefix}Owner`).status(12, `${prefix}Status`);
}
