import type { Chunk } from '../../flows/listener';
import { Outcome } from '../../records/outcome';
import type { Connection } from '../framework/connection';
import type { Anomaly } from '../framework/context';
import { LineReader } from '../framework/line-reader';
import { Classification } from '../framework/protocol';
import type { StreamParser } from '../framework/stream-parser';
import type { Transaction } from '../framework/transaction';
import { HeldArrival } from '../parsing/held-arrival';
import { type Keeper, ParserMemory } from '../parsing/parser-memory';
import { MediaDirectory } from '../rtp/directory';
import { SipExchanges } from './exchanges';
import { parseHead, recogniseMessage, type SipHead } from './message';

const LONGEST_LINE = 512;
/** Of the head, and of the part of the body that is searched for SDP. */
const LONGEST_TEXT = 16_384;
/** Requests that a gap can give up. Older ones are left to time out. */
const MOST_REMEMBERED = 256;
/** The memory that joining one more piece to a string takes. */
const PIECE_COST_BYTES = 64;

class Message {
  readonly line = new LineReader(LONGEST_LINE);
  readonly arrival = new HeldArrival();
  /** The head so far, and then the body. */
  text = '';
  /** The memory that the text takes, and the head that was cut from it. */
  cost = 0;
  head: SipHead | undefined = undefined;
  bodyLeft = 0;
  lost = false;

  append(piece: string): void {
    this.text += piece;
    this.cost += piece.length + PIECE_COST_BYTES;
  }

  clear(): void {
    this.text = '';
    this.cost = 0;
    this.head = undefined;
  }
}

/** SIP over TCP, where either end may ask. */
export class SipStream implements StreamParser, Keeper {
  private readonly client = new Message();
  private readonly server = new Message();
  private recent: Transaction[] = [];

  constructor(private readonly connection: Connection) {}

  data(chunk: Chunk): void {
    const message = chunk.fromClient ? this.client : this.server;
    if (message.lost) this.tryToResume(message, chunk);
    while (chunk.start < chunk.end && !message.lost) {
      if (message.head) this.readBody(message, chunk);
      else this.readLine(message, chunk);
      if (message.head && message.bodyLeft === 0) this.deliver(message, message.head, chunk.fromClient);
    }
    this.connection.context.shared(ParserMemory).keep(this, this.client.cost + this.server.cost);
  }

  shed(): void {
    this.gap(true);
    this.gap(false);
  }

  reset(): void {
    for (const transaction of this.recent.splice(0)) transaction.end(Outcome.Aborted);
  }

  ended(): void {
    this.connection.context.shared(ParserMemory).keep(this, 0);
  }

  gap(fromClient: boolean): void {
    this.lose(fromClient ? this.client : this.server);
    for (const transaction of this.recent.splice(0)) transaction.abandon();
  }

  private tryToResume(message: Message, chunk: Chunk): void {
    while (chunk.start < chunk.end && chunk.bytes[chunk.start] < 0x20) chunk.start++;
    if (chunk.start === chunk.end) return;
    if (recogniseMessage(chunk) > Classification.Undecided) message.lost = false;
    else this.gap(chunk.fromClient);
  }

  private readLine(message: Message, chunk: Chunk): void {
    const { line, arrival } = message;
    if (message.text === '' && line.partialLength === 0) arrival.held = false;
    arrival.add(chunk);
    if (!line.read(chunk)) return;
    if (line.end > line.start) {
      message.append(`${line.text()}\n`);
      if (message.text.length > LONGEST_TEXT) this.lose(message, 'over_limit');
    } else if (message.text !== '') {
      // An empty line before any other is a keep-alive.
      message.head = parseHead(message.text);
      message.text = '';
      if (message.head) message.bodyLeft = message.head.bodyLength;
      else this.lose(message, 'malformed');
    }
  }

  private readBody(message: Message, chunk: Chunk): void {
    const length = Math.min(message.bodyLeft, chunk.end - chunk.start);
    const kept = Math.min(length, LONGEST_TEXT - message.text.length);
    if (kept > 0) message.append(chunk.bytes.toString('latin1', chunk.start, chunk.start + kept));
    message.arrival.add(chunk);
    message.bodyLeft -= length;
    chunk.start += length;
  }

  private deliver(message: Message, head: SipHead, fromClient: boolean): void {
    const { context, session } = this.connection;
    const exchanges = context.shared(SipExchanges);
    if (message.text) context.shared(MediaDirectory).announce(message.text);
    message.clear();
    if (head.code > 0) return exchanges.response(head, message.arrival);
    const transaction = exchanges.request(head, fromClient ? session : session.reversed(), message.arrival);
    if (!transaction) return;
    this.recent = [...this.recent.filter(({ running }) => running), transaction].slice(-MOST_REMEMBERED);
  }

  private lose(message: Message, anomaly?: Anomaly): void {
    if (anomaly) this.connection.anomaly(anomaly);
    message.clear();
    message.line.partialLength = 0;
    message.lost = true;
  }
}
