import { Cast } from '../../decode/tags';
import type { SenderDelta } from '../../records/flow-delta';
import { Slot } from '../../store/hash-rows';
import type { Micros } from '../../util/time';
import type { SourceContext } from '../table';
import { MAC_OCTETS, macAt } from './mac-address';
import { MacCollection } from './mac-collection';

export const enum HostCounter {
  InFrames,
  InOctets,
  OutFrames,
  OutOctets,
  OutBroadcast,
  OutMulticast,
  Count,
}

/** Traffic by MAC address. Group addresses have rows too, as RFC 2819 has it. */
export class MacHosts extends MacCollection {
  constructor(index: number, source: SourceContext, capacity: number) {
    super(index, source, { name: 'mac_hosts', keyWords: 2, counters: HostCounter.Count }, capacity);
  }

  address(slot: number): Buffer {
    return macAt(this.rows.ints, this.rows.keyAt(slot));
  }

  find(address: Buffer): number {
    if (address.length !== MAC_OCTETS) return Slot.None;
    this.rows.key.set([address.readUInt16BE(), address.readInt32BE(2)]);
    return this.rows.find();
  }

  protected add(sender: SenderDelta, reply: SenderDelta | undefined, time: Micros): void {
    const frames = sender.frames + (reply ? reply.frames : 0);
    this.addTo(sender.sourceMacHigh, sender.sourceMacLow, sender, reply, frames, time);
    this.addTo(sender.destinationMacHigh, sender.destinationMacLow, reply, sender, frames, time);
  }

  private addTo(
    high: number,
    low: number,
    sent: SenderDelta | undefined,
    received: SenderDelta | undefined,
    frames: number,
    time: Micros,
  ): void {
    const { rows } = this;
    const { key, floats } = rows;
    key[0] = high;
    key[1] = low;
    const at = rows.countersAt(rows.touch(time, frames));
    if (received) {
      floats[at + HostCounter.InFrames] += received.frames;
      floats[at + HostCounter.InOctets] += received.octets;
    }
    if (!sent) return;
    floats[at + HostCounter.OutFrames] += sent.frames;
    floats[at + HostCounter.OutOctets] += sent.octets;
    if (sent.cast === Cast.Unicast) return;
    floats[at + (sent.cast === Cast.Broadcast ? HostCounter.OutBroadcast : HostCounter.OutMulticast)] +=
      sent.frames;
  }
}
