import { Slot } from '../../common/hash-rows';
import type { Micros } from '../../common/time';
import type { Sender, Traffic } from '../../flows/traffic';
import type { SourceContext } from '../table';
import { macAt, storeMac } from './mac-address';
import { MacCollection } from './mac-collection';

export const enum PairCounter {
  Frames,
  Octets,
  Count,
}

const enum KeyWord {
  Source = 0,
  Destination = 2,
  Count = 4,
}

/** Traffic from one MAC address to another. Each direction is a row. */
export class MacMatrix extends MacCollection {
  constructor(index: number, source: SourceContext, capacity: number) {
    super(
      index,
      source,
      { name: 'mac_matrix', keyWords: KeyWord.Count, counters: PairCounter.Count },
      capacity,
    );
  }

  sourceAddress(slot: number): Buffer {
    return macAt(this.rows.ints, this.rows.keyAt(slot) + KeyWord.Source);
  }

  destinationAddress(slot: number): Buffer {
    return macAt(this.rows.ints, this.rows.keyAt(slot) + KeyWord.Destination);
  }

  find(source: Buffer, destination: Buffer): number {
    const { key } = this.rows;
    const isPair = storeMac(source, key, KeyWord.Source) && storeMac(destination, key, KeyWord.Destination);
    return isPair ? this.rows.find() : Slot.None;
  }

  count({ client, server, time }: Traffic): void {
    if (client.frames > 0) this.add(client, time);
    if (server.frames > 0) this.add(server, time);
  }

  private add(sender: Sender, time: Micros): void {
    const { rows } = this;
    if (!sender.hasMacs || rows.capacity === 0) {
      this.droppedFrames += sender.frames;
      return;
    }
    const { key, floats } = rows;
    key[KeyWord.Source] = sender.sourceMacHigh;
    key[KeyWord.Source + 1] = sender.sourceMacLow;
    key[KeyWord.Destination] = sender.destinationMacHigh;
    key[KeyWord.Destination + 1] = sender.destinationMacLow;
    const at = rows.countersAt(rows.touch(time, sender.frames));
    floats[at + PairCounter.Frames] += sender.frames;
    floats[at + PairCounter.Octets] += sender.octets;
  }
}
