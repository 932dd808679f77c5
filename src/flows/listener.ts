import { type Packet, Transport } from '../decode/packet';
import type { TcpEvent } from '../records/events';
import { NO_BYTES, NO_VIEW } from '../util/no-bytes';
import type { Micros } from '../util/time';
import type { Side } from './row';
import { ConnectionTimes } from './tcp/times';

/** Up to so many bytes, a loop is quicker than `Buffer.copy`. */
const SHORT_COPY = 32;

/** When some bytes of a message passed the probe, and in how many octets of frames. */
export interface Arrival {
  /** When the first of these bytes, or any that overtook them, was seen. */
  readonly firstTime: Micros;
  /** When these bytes and all before them had been seen. */
  readonly time: Micros;
  /** Whoever counts them sets this to 0, so that a frame shared by two messages counts once. */
  octets: number;
  /** TCP only: the connection as it stood at `time`. */
  readonly times: ConnectionTimes;
  /** The number in a file of the first of their frames, or 0. */
  readonly frame: number;
  /** TCP only: the sequence numbers that their segments cover. Otherwise the two are equal. */
  readonly sequence: number;
  readonly sequenceEnd: number;
}

/** Payload: the next bytes of a TCP stream, or one datagram. It is valid only during the call. */
export class Chunk implements Arrival {
  side: Side = 0;
  /** Set by whoever knows the roles. */
  fromClient = false;
  bytes: Buffer = NO_BYTES;
  view: DataView = NO_VIEW;
  start = 0;
  end = 0;
  /** How many more bytes followed on the wire, but were cut off by the snap length. */
  cutLength = 0;
  firstTime: Micros = 0.5;
  time: Micros = 0.5;
  octets = 0;
  readonly times = new ConnectionTimes();
  frame = 0;
  sequence = 0;
  sequenceEnd = 0;

  load(packet: Packet): this {
    if (this.view !== packet.view) {
      this.bytes = packet.bytes;
      this.view = packet.view;
    }
    this.side = packet.side;
    this.start = packet.payloadStart;
    this.end = packet.payloadEnd;
    this.cutLength = packet.payloadLength - (packet.payloadEnd - packet.payloadStart);
    this.firstTime = this.time = packet.time;
    this.octets = packet.octets;
    this.frame = packet.frame;
    this.sequence = packet.sequence;
    this.sequenceEnd =
      (packet.sequence + (packet.transport === Transport.Tcp ? packet.payloadLength : 0)) | 0;
    return this;
  }

  /** Drops the first bytes, captured or not. */
  skip(length: number): void {
    const captured = Math.min(length, this.end - this.start);
    this.start += captured;
    this.cutLength -= length - captured;
    if (this.sequence !== this.sequenceEnd) this.sequence = (this.sequence + length) | 0;
  }

  use(bytes: Buffer): this {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.start = 0;
    this.end = bytes.length;
    return this;
  }

  /** `copy` must have room for the bytes. */
  copyTo(copy: Chunk): Chunk {
    copy.start = 0;
    copy.end = this.end - this.start;
    if (copy.end > SHORT_COPY) this.bytes.copy(copy.bytes, 0, this.start, this.end);
    else for (let at = 0; at < copy.end; at++) copy.bytes[at] = this.bytes[this.start + at];
    copy.side = this.side;
    copy.fromClient = this.fromClient;
    copy.cutLength = this.cutLength;
    copy.firstTime = this.firstTime;
    copy.time = this.time;
    copy.octets = this.octets;
    copy.times.copy(this.times);
    copy.frame = this.frame;
    copy.sequence = this.sequence;
    copy.sequenceEnd = this.sequenceEnd;
    return copy;
  }
}

export const enum StreamEnd {
  /** Both sides sent a FIN, or a new connection took over the ports. */
  Closed,
  Reset,
  /** The flow was idle for too long, or made room for another. */
  Forgotten,
  EndOfCapture,
}

/** Gets both directions of a TCP connection, each byte once, in the order that they were caused. */
export interface StreamReader {
  data(chunk: Chunk): void;
  /** Bytes that the probe will never see. They were sent at `time` or before. */
  gap(side: Side, length: number, time: Micros): void;
  /** The client has acknowledged more of the server's bytes. */
  acknowledged(time: Micros): void;
  /** The side has sent the end of what it last said once more. `octets` is 0 if `data` will get the frame too. */
  repeated(side: Side, octets: number): void;
  finished(side: Side, time: Micros): void;
  /** `ended` follows. */
  reset(side: Side, time: Micros): void;
  ended(reason: StreamEnd, time: Micros): void;
}

/** What the flow tracker tells the protocols. A flow is its slot in the flow table. */
export interface FlowListener {
  /** `side` sent the first packet. */
  opened(flow: number, side: Side): void;
  datagram(flow: number, chunk: Chunk): void;
  /** An ICMP error has rejected a datagram that `side` sent. */
  rejected(flow: number, side: Side): void;
  /** Called before a connection's first payload. */
  openStream(flow: number): StreamReader;
  /** `side` is the sender of the segment, or of the unseen bytes. */
  tcpEvent(flow: number, side: Side, event: TcpEvent, amount: number, reader?: StreamReader): void;
  /** A connection that was accepted has ended without any payload. */
  closedUnused(flow: number): void;
  /** The flow's row is about to be freed. */
  closed(flow: number): void;
}
