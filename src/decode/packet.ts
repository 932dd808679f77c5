import { Direction } from '../capture/frame';
import { Address } from '../common/address';
import { NO_BYTES, NO_VIEW } from '../common/no-bytes';
import { type Micros, Time } from '../common/time';
import { Layer } from './layer';
import { EtherType } from './numbers';

export const enum Cast {
  Unicast,
  Multicast,
  Broadcast,
}

export const enum Vlan {
  Untagged = -1,
}

/** The octet rule counts Ethernet's padding and checksum, which captures leave out. */
export const enum EthernetOctets {
  Shortest = 60,
  Fcs = 4,
}

export const enum Mirror {
  /** A copy later than this was sent again, not mirrored twice. */
  Window = 10 * Time.Millisecond,
}

export const enum Cursor {
  NoEnd = 0x3fffffff,
}

/** What decoding found in one frame. A source has a few, and overwrites them in turn. */
export class Packet {
  /** The frame's timestamp, and the engine time that it stands for. */
  seconds = 0;
  nanoseconds = 0;
  time: Micros = 0.5;

  // The outer frame.
  /** The frame's length by the octet rule. */
  frameOctets = 0;
  direction: Direction = Direction.In;
  cast: Cast = Cast.Unicast;
  hasMacs = false;
  /** The destination and source MAC addresses as Ethernet lays them out: twelve bytes in three words. */
  macs0 = 0;
  macs1 = 0;
  macs2 = 0;
  /** The first tag met. */
  vlan: number = Vlan.Untagged;
  /** The last one met. It matters only when there is no IP header. */
  etherType: number = EtherType.None;

  /** What the packet adds to its flow: more than one frame's worth after reassembly. */
  frames = 0;
  octets = 0;

  // The innermost IP header.
  ipVersion: 0 | 4 | 6 = 0;
  tunnelled = false;
  readonly source = new Address();
  readonly destination = new Address();
  ipProtocol = 0;
  dscp = 0;
  ipId = 0;
  /** In bytes. The fragment fields hold only while a fragment is being decoded. */
  fragmentOffset = 0;
  moreFragments = false;

  /** Whether a TCP, UDP or ICMP header was read. The fields below hold only then. */
  hasTransport = false;
  /** An ICMP echo has its identifier as the port of the side that asks. */
  sourcePort = 0;
  destinationPort = 0;
  checksum = 0;
  sequence = 0;
  acknowledgement = 0;
  tcpFlags = 0;
  window = 0;
  /** The payload in `bytes`, as far as it was captured. For ICMP it starts at the type. */
  payloadStart = 0;
  payloadEnd = 0;
  /** The payload's length on the wire. */
  payloadLength = 0;

  // The decoders' cursor.
  /** Done, a fault, or the fragment that the rest waits for. */
  stoppedAt: Layer = Layer.Done;
  headersRead = 0;
  bytes: Buffer = NO_BYTES;
  view: DataView = NO_VIEW;
  at = 0;
  /** Where the captured bytes of the current layer end. */
  end = 0;
  /** Where they would end had nothing been cut off. */
  wireEnd = 0;
  /** An end that no inner length field can pass. A frame's own is none, as taps slice frames unannounced. */
  hardEnd: number = Cursor.NoEnd;

  has(length: number): boolean {
    return this.at + length <= this.end;
  }

  /** Applies a header's own length field, which drops padding and trailers. */
  endAt(wireEnd: number): void {
    this.wireEnd = wireEnd < this.hardEnd ? wireEnd : this.hardEnd;
    if (this.wireEnd < this.end) this.end = this.wireEnd;
  }

  startPayload(start: number): void {
    this.hasTransport = true;
    this.payloadStart = start;
    this.payloadEnd = start < this.end ? this.end : start;
    this.payloadLength = this.wireEnd - start;
  }
}
