import type { Chunk } from '../../flows/listener';
import type { Micros } from '../../util/time';
import type { Connection } from '../framework/connection';
import { Classification, type StreamProtocol } from '../framework/protocol';
import type { StreamParser } from '../framework/stream-parser';
import { FrameReader } from '../parsing/frame-reader';
import { declareMemory, type Keeper } from '../parsing/parser-memory';
import { MALFORMED, type Recognise, type StreamFormat } from './format';
import { Message } from './message';
import { ConnectionExchanges } from './stream-exchanges';

/** In place of a length, while the bytes that tell it have not come. */
const UNTOLD = 0;

const message = new Message();

class Direction extends FrameReader {
  /** Where the messages begin is not known. */
  isLost = false;
}

export function classify(recognise: Recognise, chunk: Chunk, hinted: boolean): Classification {
  const { bytes, start, end, fromClient } = chunk;
  const classification = recognise(message.show(bytes, start, end - start, fromClient), hinted);
  if (message.wasShort) return Classification.Undecided;
  if (classification !== Classification.FromEither) return classification;
  return fromClient ? Classification.FromClient : Classification.FromServer;
}

/** Splits both directions into messages, wherever the segments are cut, and finds the thread again after a gap. */
class MessageParser implements StreamParser, Keeper {
  private readonly client = new Direction();
  private readonly server = new Direction();
  private readonly exchanges: ConnectionExchanges;
  private clientSpokeLast: boolean | undefined = undefined;
  keptBytes = 0;

  constructor(
    private readonly connection: Connection,
    private readonly recognise: Recognise,
    private readonly format: StreamFormat,
  ) {
    this.exchanges = new ConnectionExchanges(connection);
  }

  data(chunk: Chunk): void {
    const { exchanges } = this;
    const { fromClient } = chunk;
    const direction = fromClient ? this.client : this.server;
    if (direction.isLost) {
      direction.isLost = !this.resumes(chunk);
      if (direction.isLost) this.lose(fromClient, chunk.time);
    }
    while (chunk.start < chunk.end && !direction.isLost && !this.connection.successor) {
      if (direction.remaining === 0 && !this.openMessage(direction, chunk)) break;
      exchanges.continueMessage(fromClient, chunk);
      if (direction.skip(chunk)) exchanges.endMessage(fromClient, chunk);
    }
    this.clientSpokeLast = fromClient;
    declareMemory(
      this,
      this.connection,
      this.client.keptBytes + this.server.keptBytes + (this.format.keptBytes ?? 0),
    );
  }

  gap(fromClient: boolean, length: number, time: Micros): void {
    if (!(fromClient ? this.client : this.server).absorbs(length)) this.lose(fromClient, time);
    this.clientSpokeLast = fromClient;
  }

  shed(): void {
    const { now } = this.connection.context.clock;
    this.keptBytes = 0;
    if (this.client.carried > 0 || this.format.keptBytes) this.lose(true, now);
    if (this.server.carried > 0) this.lose(false, now);
  }

  ended(): void {
    declareMemory(this, this.connection, 0);
  }

  private resumes(chunk: Chunk): boolean {
    if (!this.format.resumes) return classify(this.recognise, chunk, true) > Classification.Undecided;
    message.show(chunk.bytes, chunk.start, chunk.end - chunk.start, chunk.fromClient);
    return this.format.resumes(message) && !message.wasShort;
  }

  /** Has the format read the next message's head. False if that takes another chunk. */
  private openMessage(direction: Direction, chunk: Chunk): boolean {
    const length = this.lengthOfNext(direction, chunk);
    if (length === MALFORMED) {
      this.connection.anomaly('malformed');
      this.lose(chunk.fromClient, chunk.time);
    }
    const headLength = Math.min(length, this.format.longestHead);
    if (length <= UNTOLD || !direction.peek(chunk, headLength)) return false;
    this.exchanges.beginMessage(direction.arrival);
    message.show(direction.bytes, direction.start, headLength, chunk.fromClient, length);
    this.format.read(message, this.exchanges);
    direction.open(length);
    return true;
  }

  private lengthOfNext(direction: Direction, chunk: Chunk): number {
    if (direction.carried === 0) {
      const length = this.lengthOf(chunk.bytes, chunk.start, chunk.end - chunk.start, chunk.fromClient);
      if (length === UNTOLD) direction.peek(chunk, this.format.longestHead);
      return length;
    }
    // A byte at a time, since more might reach into the next message.
    for (;;) {
      const length = this.lengthOf(direction.bytes, 0, direction.carried, chunk.fromClient);
      if (length !== UNTOLD) return length < direction.carried ? MALFORMED : length;
      if (!direction.peek(chunk, direction.carried + 1)) return UNTOLD;
    }
  }

  private lengthOf(bytes: Buffer, start: number, atHand: number, fromClient: boolean): number {
    const { longestHead } = this.format;
    const length = this.format.lengthOf(
      message.show(bytes, start, Math.min(atHand, longestHead), fromClient),
    );
    if (message.wasShort && atHand < longestHead) return UNTOLD;
    return length > 0 ? length : MALFORMED;
  }

  private lose(fromClient: boolean, time: Micros): void {
    const direction = fromClient ? this.client : this.server;
    const isNewLoss = !direction.isLost && direction.remaining === 0;
    direction.forget();
    direction.isLost = true;
    this.format.forget?.(fromClient);
    this.exchanges.lose(fromClient, isNewLoss || fromClient !== this.clientSpokeLast, time);
  }
}

/** The TCP side of a protocol whose messages tell their length. */
export function messageStream(
  recognise: Recognise,
  open: (connection: Connection) => StreamFormat,
): StreamProtocol {
  return {
    recognise: (chunk, hinted) => classify(recognise, chunk, hinted),
    open: (connection) => new MessageParser(connection, recognise, open(connection)),
  };
}
