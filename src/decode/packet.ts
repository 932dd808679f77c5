import { Direction } from '../capture/frame';
import { Address } from '../util/address';
import { NO_BYTES, NO_VIEW } from '../util/no-bytes';
import { type Micros, Time } from '../util/time';
import { Layer } from './layer';
import { EtherType, IpProtocol, TcpFlag } from './numbers';
import { LinkFlag } from './tags';

/** Which transport header was read. */
export const enum Transport {
  None,
  Tcp,
  /** UDP or ICMP. */
  Datagram,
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
  /** Its number in a file, from 1. It stays 0 for a live source. */
  frame = 0;
  /** The frame's length by the octet rule. */
  frameOctets = 0;
  direction: Direction = Direction.In;
  tags: number = LinkFlag.Present;
  /** The destination and source MAC addresses as Ethernet lays them out: twelve bytes in three words. */
  macs0 = 0;
  macs1 = 0;
  macs2 = 0;
  /** The last one met. It matters only when there is no IP header. */
  etherType: number = EtherType.None;
  /** A `CapturePoint`. It holds only with a cooked header. */
  capturePoint = 0;
  /** Holds only with the fault of that name. */
  unknownLinkType = 0;

  /** What the packet adds to its flow: more than one frame's worth after reassembly. */
  frames = 0;
  octets = 0;

  // The innermost IP header.
  ipVersion: 0 | 4 | 6 = 0;
  readonly source = new Address();
  readonly destination = new Address();
  ipProtocol = 0;
  ipId = 0;
  /** The fast path leaves these two unread. IPv4 has its time to live, and a label of 0. */
  hopLimit = 0;
  flowLabel = 0;
  /** In bytes. The fragment fields hold only while a fragment is being decoded. */
  fragmentOffset = 0;
  moreFragments = false;

  transport: Transport = Transport.None;
  /** The source's in the high half, and 0 without a transport. An ICMP echo's identifier is the asker's port. */
  ports = 0;
  // These hold only with a transport.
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

  // How the flow table knows the packet.
  flowHash = 0;
  /** The side of its flow that sent it. */
  side: 0 | 1 = 0;
  /** Side 0's in the high half. */
  flowPorts = 0;

  // The decoders' cursor.
  /** UDP ports that the configuration gives to tunnels. Whoever owns the packet sets them. */
  tunnelPorts: ReadonlyMap<number, Layer> | undefined = undefined;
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

  get sourcePort(): number {
    return this.ports >>> 16;
  }

  get destinationPort(): number {
    return this.ports & 0xffff;
  }

  has(length: number): boolean {
    return this.at + length <= this.end;
  }

  /** Applies a header's own length field, which drops padding and trailers. */
  endAt(wireEnd: number): void {
    this.wireEnd = wireEnd < this.hardEnd ? wireEnd : this.hardEnd;
    if (this.wireEnd < this.end) this.end = this.wireEnd;
  }

  startPayload(transport: Transport, start: number): void {
    this.transport = transport;
    this.payloadStart = start;
    this.payloadEnd = start < this.end ? this.end : start;
    this.payloadLength = this.wireEnd - start;
  }
}

/** IPv6 has no id, many stacks leave it at 0, and tools that craft packets at 1. */
export function hasOwnId({ ipId }: Packet): boolean {
  return ipId >>> 0 > 1;
}

export function isUdp({ transport, ipProtocol }: Packet): boolean {
  return transport === Transport.Datagram && ipProtocol === IpProtocol.Udp;
}

/** A SYN that acknowledges nothing: the first packet of a connection. */
export function isBareSyn({ transport, tcpFlags }: Packet): boolean {
  return transport === Transport.Tcp && (tcpFlags & (TcpFlag.Syn | TcpFlag.Ack)) === TcpFlag.Syn;
}
