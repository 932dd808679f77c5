import type { SenderDelta } from '../../records/flow-delta';
import { Slot } from '../../store/hash-rows';
import type { Micros } from '../../util/time';
import type { SourceContext } from '../table';
import { macAt, MAC_OCTETS } from './mac-address';
import { MacCollection } from './mac-collection';

const enum Layout {
  AddressWords = 2,
  /** Of each direction. */
  Frames = 0,
  Octets = 1,
  Counters = 2,
}

/**
 * Traffic from one MAC address to another. Both directions of a pair share a slot, so that a flow costs
 * one look-up. A row is `slot * 2 + side`, where `side` is the sender's place in the key.
 */
export class MacMatrix extends MacCollection {
  private rowsAdded = 0;
  private rowsRemoved = 0;

  constructor(index: number, source: SourceContext, capacity: number) {
    super(
      index,
      source,
      { name: 'mac_matrix', keyWords: 2 * Layout.AddressWords, counters: 2 * Layout.Counters },
      capacity,
    );
    this.rows.onRemove = (slot) => {
      this.rowsRemoved += Math.sign(this.frames(slot * 2)) + Math.sign(this.frames(slot * 2 + 1));
    };
  }

  override get size(): number {
    return this.rowsAdded - this.rowsRemoved;
  }

  /** Changes whenever a row comes or goes. */
  get version(): number {
    return this.rowsAdded + this.rowsRemoved;
  }

  /** Every row is below this. */
  get rowLimit(): number {
    return this.rows.slotLimit * 2;
  }

  has(row: number): boolean {
    return this.rows.isLive(row >> 1) && this.frames(row) > 0;
  }

  frames(row: number): number {
    return this.rows.counter(row >> 1, (row & 1) * Layout.Counters + Layout.Frames);
  }

  octets(row: number): number {
    return this.rows.counter(row >> 1, (row & 1) * Layout.Counters + Layout.Octets);
  }

  sourceAddress(row: number): Buffer {
    return macAt(this.rows.ints, this.rows.keyAt(row >> 1) + (row & 1) * Layout.AddressWords);
  }

  destinationAddress(row: number): Buffer {
    return this.sourceAddress(row ^ 1);
  }

  /** The row, or Slot.None. */
  find(from: Buffer, to: Buffer): number {
    if (from.length !== MAC_OCTETS || to.length !== MAC_OCTETS) return Slot.None;
    const side = this.setKey(from.readUInt16BE(), from.readInt32BE(2), to.readUInt16BE(), to.readInt32BE(2));
    const row = this.rows.find() * 2 + side;
    return this.has(row) ? row : Slot.None;
  }

  protected add(sender: SenderDelta, reply: SenderDelta | undefined, time: Micros): void {
    const { rows } = this;
    const { sourceMacHigh, sourceMacLow, destinationMacHigh, destinationMacLow } = sender;
    const side = this.setKey(sourceMacHigh, sourceMacLow, destinationMacHigh, destinationMacLow);
    const at = rows.countersAt(rows.touch(time, sender.frames + (reply ? reply.frames : 0)));
    this.addTo(at + side * Layout.Counters, sender);
    if (!reply) return;
    const isToItself = sourceMacLow === destinationMacLow && sourceMacHigh === destinationMacHigh;
    this.addTo(at + (isToItself ? side : 1 - side) * Layout.Counters, reply);
  }

  private addTo(at: number, { frames, octets }: SenderDelta): void {
    const { floats } = this.rows;
    if (floats[at + Layout.Frames] === 0) this.rowsAdded++;
    floats[at + Layout.Frames] += frames;
    floats[at + Layout.Octets] += octets;
  }

  /** Returns the sender's side. */
  private setKey(fromHigh: number, fromLow: number, toHigh: number, toLow: number): number {
    const { key } = this.rows;
    const side = fromLow > toLow || (fromLow === toLow && fromHigh > toHigh) ? 1 : 0;
    const from = side * Layout.AddressWords;
    const to = Layout.AddressWords - from;
    key[from] = fromHigh;
    key[from + 1] = fromLow;
    key[to] = toHigh;
    key[to + 1] = toLow;
    return side;
  }
}
