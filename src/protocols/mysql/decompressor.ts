import { type Arrival, Chunk } from '../../flows/listener';
import type { Micros } from '../../util/time';
import type { Connection } from '../framework/connection';
import type { StreamParser } from '../framework/stream-parser';
import type { Transaction } from '../framework/transaction';
import { FrameReader } from '../parsing/frame-reader';
import { Inflated, Inflater } from '../parsing/inflater';
import { declareMemory, type Keeper } from '../parsing/parser-memory';
import { Compressed, isCompressedPacket, payloadLength } from './packet';

/** Reads the packets inside. */
export interface PlainParser extends StreamParser {
  /** The server numbers its reply on from the client's compressed packets, not from those inside them. */
  numberReplyAfter(sequence: number): void;
}

class Direction extends FrameReader {
  /** What the packet that is being gathered takes, and what it holds. Both are 0 until its header is known. */
  length = 0;
  plainLength = 0;
  isLost = false;
}

/** The compressed protocol: a stream of plain packets, cut anywhere into compressed ones. */
export class Decompressor implements StreamParser, Keeper {
  private readonly client = new Direction();
  private readonly server = new Direction();
  private readonly plain = new Chunk();
  keptBytes = 0;

  constructor(
    private readonly connection: Connection,
    private readonly parser: PlainParser,
  ) {}

  data(chunk: Chunk): void {
    const direction = chunk.fromClient ? this.client : this.server;
    if (direction.isLost) {
      direction.isLost = !isCompressedPacket(chunk.bytes, chunk.start, chunk.end);
      if (direction.isLost) this.parser.gap(chunk.fromClient, Infinity, chunk.time);
    }
    while (chunk.start < chunk.end && !direction.isLost && !this.connection.successor) {
      if (direction.remaining === 0 && !this.readPacket(direction, chunk)) break;
      direction.skip(chunk);
    }
    declareMemory(this, this.connection, this.client.keptBytes + this.server.keptBytes);
  }

  gap(fromClient: boolean, length: number, time: Micros): void {
    const direction = fromClient ? this.client : this.server;
    if (direction.length > 0) this.passOver(direction, fromClient, time);
    if (length <= direction.remaining) direction.remaining -= length;
    else {
      direction.forget();
      direction.isLost = true;
      this.parser.gap(fromClient, Infinity, time);
    }
  }

  shed(): void {
    this.keptBytes = 0;
    const { now } = this.connection.context.clock;
    if (this.client.carried > 0) this.gap(true, Infinity, now);
    if (this.server.carried > 0) this.gap(false, Infinity, now);
  }

  overdue(transaction: Transaction): void {
    this.parser.overdue?.(transaction);
  }

  ended(time: Micros): void {
    declareMemory(this, this.connection, 0);
    this.parser.ended?.(time);
  }

  /** False if that takes another chunk. */
  private readPacket(direction: Direction, chunk: Chunk): boolean {
    const { fromClient } = chunk;
    if (!direction.peek(chunk, Compressed.Header)) return false;
    const length = payloadLength(direction.bytes, direction.start);
    // Zero means that the payload was not worth compressing.
    const inflatedLength = payloadLength(direction.bytes, direction.start + Compressed.InflatedLength);
    const sequence = direction.bytes[direction.start + 3];
    direction.length = Compressed.Header + length;
    direction.plainLength = inflatedLength || length;
    let bytes: Buffer | undefined;
    if (length <= Inflated.Longest) {
      if (!direction.peek(chunk, direction.length)) return false;
      bytes = direction.bytes.subarray(
        direction.start + Compressed.Header,
        direction.start + direction.length,
      );
      if (inflatedLength > 0) bytes = this.connection.context.shared(Inflater).inflate(bytes, inflatedLength);
    }
    if (bytes?.length === direction.plainLength) {
      this.feed(bytes, fromClient, direction.arrival);
      this.open(direction);
    } else {
      this.connection.anomaly('over_limit');
      this.passOver(direction, fromClient, chunk.time);
    }
    if (fromClient) this.parser.numberReplyAfter(sequence);
    return true;
  }

  private feed(bytes: Buffer, fromClient: boolean, arrival: Arrival): void {
    const plain = this.plain.use(bytes);
    plain.fromClient = fromClient;
    plain.firstTime = arrival.firstTime;
    plain.octets = arrival.octets;
    plain.times.copy(arrival.times);
    arrival.octets = 0;
    // One chunk that took time would read as a wait for a lost segment, so a request's first byte goes ahead.
    if (fromClient && arrival.time > arrival.firstTime && bytes.length > 1) {
      plain.time = arrival.firstTime;
      plain.end = 1;
      this.parser.data(plain);
      plain.start = 1;
      plain.end = bytes.length;
      plain.firstTime = arrival.time;
    }
    plain.time = arrival.time;
    if (plain.start < plain.end) this.parser.data(plain);
  }

  /** The packet will not be read, but it is known how much it held. */
  private passOver(direction: Direction, fromClient: boolean, time: Micros): void {
    this.parser.gap(fromClient, direction.plainLength, time);
    this.open(direction);
  }

  private open(direction: Direction): void {
    direction.open(direction.length);
    direction.length = direction.plainLength = 0;
  }
}
