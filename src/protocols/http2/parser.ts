import type { Arrival, Chunk } from '../../flows/listener';
import { Match, matchPrefix } from '../framework/ascii';
import type { Connection } from '../framework/connection';
import type { Anomaly } from '../framework/context';
import type { StreamParser } from '../framework/stream-parser';
import type { Transaction } from '../framework/transaction';
import { FrameReader } from '../parsing/frame-reader';
import { HeldArrival } from '../parsing/held-arrival';
import { declareMemory, type Keeper } from '../parsing/parser-memory';
import { Flag, FrameType, HEADER_LENGTH, isUsualHeader, payloadLength, PREFACE, streamIdAt } from './frame';
import { MESSAGE_PREFIX_LENGTH } from './grpc-call';
import { HpackDecoder } from './hpack';
import { Streams } from './streams';

const LONGEST_HEADER_BLOCK = 262_144;
const MOST_CONTINUATIONS = 64;

class Endpoint {
  readonly frames = new FrameReader();
  readonly hpack = new HpackDecoder();
  /** Whose data the open frame holds. */
  transaction: Transaction | undefined = undefined;
  /** The stream that ends with the open frame or header block, or 0. */
  ending = 0;
  /** The parts of a header block that goes on in another frame. */
  parts: Buffer[] | undefined = undefined;
  partsLength = 0;
  readonly blockArrival = new HeldArrival();
  isPromise = false;
  /** A frame has been seen to start. */
  inStep = false;
  lost = false;

  constructor(readonly fromClient: boolean) {}

  get keptBytes(): number {
    return this.frames.keptBytes + this.hpack.size + (this.parts ? this.partsLength : 0);
  }
}

/** Splits both directions into frames, and gives their headers and data to the streams. */
export class Http2Parser implements StreamParser, Keeper {
  private readonly client = new Endpoint(true);
  private readonly server = new Endpoint(false);
  private readonly streams: Streams;
  keptBytes = 0;

  constructor(private readonly connection: Connection) {
    this.streams = new Streams(connection);
  }

  data(chunk: Chunk): void {
    const direction = chunk.fromClient ? this.client : this.server;
    const { frames } = direction;
    if (direction.lost) {
      direction.lost = chunk.end - chunk.start < HEADER_LENGTH || !isUsualHeader(chunk.bytes, chunk.start);
      if (direction.lost && !chunk.fromClient) this.streams.abandonAfter(0);
    }
    while (chunk.start < chunk.end && !direction.lost) {
      if (frames.remaining === 0 && !this.openFrame(direction, chunk)) break;
      this.addData(direction, chunk);
      if (!frames.skip(chunk) || direction.ending === 0 || direction.parts) continue;
      if (chunk.fromClient) this.streams.grpcCall(direction.ending)?.requestEnded();
      else this.streams.finish(direction.ending);
      direction.ending = 0;
    }
    declareMemory(this, this.connection, this.client.keptBytes + this.server.keptBytes);
  }

  shed(): void {
    this.keptBytes = 0;
    for (const direction of [this.client, this.server]) {
      if (direction.frames.carried > 0 || direction.parts) this.lose(direction);
      else direction.hpack.forget();
    }
  }

  ended(): void {
    declareMemory(this, this.connection, 0);
  }

  gap(fromClient: boolean, length: number): void {
    const direction = fromClient ? this.client : this.server;
    if (!direction.frames.absorbs(length)) this.lose(direction);
  }

  /** False if that takes another chunk, or the direction is lost. */
  private openFrame(direction: Endpoint, chunk: Chunk): boolean {
    const { frames } = direction;
    if (!frames.peek(chunk, HEADER_LENGTH)) return false;
    direction.transaction = undefined;
    if (matchPrefix(frames.bytes, frames.start, frames.start + HEADER_LENGTH, PREFACE) !== Match.No) {
      this.client.inStep = this.server.inStep = true;
      frames.open(PREFACE.length);
      return true;
    }
    const length = payloadLength(frames.bytes, frames.start);
    const type: FrameType = frames.bytes[frames.start + 3];
    const id = streamIdAt(frames.bytes, frames.start + 5);
    if ((type === FrameType.Continuation) !== (direction.parts !== undefined))
      return this.lose(direction, 'malformed');
    // A connection that is joined midway may show one side from inside a frame.
    if (!direction.inStep && !isUsualHeader(frames.bytes, frames.start)) return this.lose(direction);
    direction.inStep = true;
    if (type <= FrameType.Headers)
      direction.ending = frames.bytes[frames.start + 4] & Flag.EndStream ? id : 0;
    if (type === FrameType.Data) {
      if (!this.dataFrame(direction, chunk, id, length)) return false;
    } else if (
      type === FrameType.Headers ||
      type === FrameType.PushPromise ||
      type === FrameType.Continuation
    ) {
      if (length > LONGEST_HEADER_BLOCK) return this.lose(direction, 'over_limit');
      if (!frames.peek(chunk, HEADER_LENGTH + length) || !this.headerFrame(direction, type, id, length))
        return false;
    } else if ((type === FrameType.ResetStream || type === FrameType.GoAway) && length >= 4) {
      if (!frames.peek(chunk, HEADER_LENGTH + 4)) return false;
      const value = streamIdAt(frames.bytes, frames.start + HEADER_LENGTH);
      if (type === FrameType.ResetStream) this.streams.reset(id, value, direction.fromClient, frames.arrival);
      else if (!direction.fromClient) this.streams.abandonAfter(value);
    }
    frames.open(HEADER_LENGTH + length);
    return true;
  }

  /** False if that takes another chunk. */
  private dataFrame(direction: Endpoint, chunk: Chunk, id: number, length: number): boolean {
    const { frames } = direction;
    const call = this.streams.grpcCall(id);
    // Nothing pads gRPC in practice, and a frame too short for a prefix holds no second message.
    if (call && length >= MESSAGE_PREFIX_LENGTH && !(frames.bytes[frames.start + 4] & Flag.Padded)) {
      if (!frames.peek(chunk, HEADER_LENGTH + MESSAGE_PREFIX_LENGTH)) return false;
      call.data(direction.fromClient, length, frames.bytes.readUInt32BE(frames.start + HEADER_LENGTH + 1));
    }
    direction.transaction = this.streams.find(id);
    if (direction.transaction && frames.carried > 0) this.addData(direction, frames.arrival);
    return true;
  }

  private addData({ fromClient, transaction }: Endpoint, arrival: Arrival): void {
    if (fromClient) transaction?.addRequest(arrival);
    else if (transaction?.responded) transaction.addResponse(arrival);
  }

  private headerFrame(direction: Endpoint, type: FrameType, id: number, length: number): boolean {
    const { bytes, start: frame, arrival } = direction.frames;
    const flags = bytes[frame + 4];
    let start = frame + HEADER_LENGTH;
    let end = start + length;
    if (type !== FrameType.Continuation) {
      direction.blockArrival.held = false;
      direction.partsLength = 0;
      direction.isPromise = type === FrameType.PushPromise;
      if (flags & Flag.Padded && length > 0) end -= bytes[start++];
      start += direction.isPromise ? 4 : flags & Flag.Priority ? 5 : 0;
      if (start > end) return this.lose(direction, 'malformed');
    }
    direction.blockArrival.add(arrival);
    if (flags & Flag.EndHeaders && !direction.parts)
      return this.headerBlock(direction, id, bytes, start, end);
    const parts = (direction.parts ??= []);
    parts.push(Buffer.from(bytes.subarray(start, end)));
    if (parts.length > MOST_CONTINUATIONS || (direction.partsLength += end - start) > LONGEST_HEADER_BLOCK)
      return this.lose(direction, 'over_limit');
    if (!(flags & Flag.EndHeaders)) return true;
    const block = Buffer.concat(parts);
    direction.parts = undefined;
    return this.headerBlock(direction, id, block, 0, block.length);
  }

  private headerBlock(direction: Endpoint, id: number, bytes: Buffer, start: number, end: number): boolean {
    const { hpack, blockArrival } = direction;
    if (!hpack.decode(bytes, start, end)) return this.lose(direction, 'malformed');
    if (direction.fromClient) this.streams.requestHeaders(id, hpack.values, blockArrival);
    else if (!direction.isPromise) this.streams.responseHeaders(id, hpack.values, blockArrival);
    return true;
  }

  /** Any stream may have had its end in what was lost, and the header table any entry. */
  private lose(direction: Endpoint, anomaly?: Anomaly): false {
    if (anomaly) this.connection.anomaly(anomaly);
    direction.frames.forget();
    direction.hpack.forget();
    direction.transaction = direction.parts = undefined;
    direction.ending = 0;
    direction.lost = true;
    this.streams.abandonAfter(0);
    return false;
  }
}
