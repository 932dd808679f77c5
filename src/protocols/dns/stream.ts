import { Chunk } from '../../flows/listener';
import type { Connection } from '../framework/connection';
import { Classification } from '../framework/protocol';
import type { StreamParser } from '../framework/stream-parser';
import type { Transaction } from '../framework/transaction';
import { HeldArrival } from '../parsing/held-arrival';
import { OpenRequests } from '../parsing/open-requests';
import { AnswerReporter } from './answers';
import {
  describeResponse,
  Dns,
  idOf,
  isHeader,
  isOrdinaryMessage,
  isResponse,
  mayBeginOrdinaryMessage,
  isServerError,
  queryTypeAt,
  questionDigest,
  questionName,
  typePosition,
} from './message';

const LENGTH_PREFIX = 2;
const MAX_PENDING_QUERIES = 1024;

export function recogniseStream({ bytes, start, end }: Chunk, hinted: boolean): Classification {
  const message = start + LENGTH_PREFIX;
  if (end - message < Dns.HeaderLength)
    return hinted || mayBeginOrdinaryMessage(bytes, message, end)
      ? Classification.Undecided
      : Classification.No;
  const length = bytes.readUInt16BE(start);
  if (length < Dns.HeaderLength || !isHeader(bytes, message)) return Classification.No;
  const ordinary = hinted || isOrdinaryMessage(bytes, message, Math.min(end, message + length));
  if (ordinary === undefined && end < message + length) return Classification.Undecided;
  if (!ordinary) return Classification.No;
  return isResponse(bytes, message) ? Classification.FromServer : Classification.FromClient;
}

/** One direction's current message. */
class Message {
  readonly arrival = new HeldArrival();
  /** The length prefix, the header and the question. Not from the shared pool, where it would pin a slab. */
  readonly head = Buffer.alloc(LENGTH_PREFIX + Dns.LongestStart);
  position = 0;
  transaction: Transaction | undefined = undefined;
  lost = false;

  /** With its prefix. Until that is whole, the least that it can be. */
  get length(): number {
    return LENGTH_PREFIX + (this.position < LENGTH_PREFIX ? 0 : this.head.readUInt16BE(0));
  }

  get headLength(): number {
    return Math.min(this.length, this.head.length);
  }
}

/** DNS over TCP (RFC 7766): each message has a length prefix, and answers may come in any order. */
export class DnsStream implements StreamParser {
  private readonly query = new Message();
  private readonly response = new Message();
  private readonly pending: OpenRequests;

  constructor(private readonly connection: Connection) {
    this.pending = new OpenRequests(connection);
  }

  data(chunk: Chunk): void {
    const message = chunk.fromClient ? this.query : this.response;
    // Whatever overtook these bytes was another message. Like Wireshark, time each once it can be read.
    chunk.firstTime = chunk.time;
    if (message.lost) message.lost = recogniseStream(chunk, false) <= Classification.Undecided;
    while (chunk.start < chunk.end && !message.lost) {
      if (message.position === 0) message.arrival.replace(chunk);
      if (message.position < message.headLength) this.readHead(message, chunk);
      else this.readRest(message, chunk);
    }
  }

  gap(fromClient: boolean, length: number): void {
    const message = fromClient ? this.query : this.response;
    if (message.position >= message.headLength && message.position + length < message.length) {
      message.position += length;
      return;
    }
    this.lose(message);
    // Any answer may have been in there, and that would be no timeout of the server's.
    if (!fromClient) this.connection.abandonAll();
  }

  private readHead(message: Message, chunk: Chunk): void {
    const length = Math.min(message.headLength - message.position, chunk.end - chunk.start);
    chunk.bytes.copy(message.head, message.position, chunk.start, chunk.start + length);
    chunk.start += length;
    message.position += length;
    message.arrival.add(chunk);
    if (message.position < message.headLength) return;
    const { head } = message;
    if (message.length < LENGTH_PREFIX + Dns.HeaderLength || !isHeader(head, LENGTH_PREFIX)) {
      this.connection.anomaly('malformed');
      return this.lose(message);
    }
    if (message === this.query) this.beginQuery(message);
    else {
      this.beginResponse(message);
      this.reportAnswers(message, chunk, length);
    }
    if (message.position === message.length) this.endMessage(message);
  }

  private readRest(message: Message, chunk: Chunk): void {
    const length = Math.min(message.length - message.position, chunk.end - chunk.start);
    chunk.start += length;
    message.position += length;
    if (message === this.query) message.transaction?.addRequest(chunk);
    else message.transaction?.addResponse(chunk);
    if (message.position === message.length) this.endMessage(message);
  }

  private beginQuery(message: Message): void {
    const { pending } = this;
    const id = idOf(message.head, LENGTH_PREFIX);
    // Two queries with one ID cannot be told apart, so the answer goes to the first.
    if (pending.byId.has(id)) return;
    if (pending.byId.size >= MAX_PENDING_QUERIES) return this.connection.anomaly('over_limit');
    const { head, headLength } = message;
    const digest = questionDigest(head, LENGTH_PREFIX, headLength);
    const query = (message.transaction = pending.begin(id, message.arrival, digest));
    query.operation = queryTypeAt(head, typePosition(head, LENGTH_PREFIX, headLength), headLength);
    query.target = questionName(head, LENGTH_PREFIX, headLength);
  }

  private beginResponse(message: Message): void {
    const id = idOf(message.head, LENGTH_PREFIX);
    const transaction = this.pending.byId.get(id);
    // RFC 5936 §2.2: a zone transfer answers with any number of messages.
    if (transaction?.operation === 'AXFR') transaction.leaveOpenEnded();
    if (!transaction?.running) return this.connection.anomaly('orphan_response');
    describeResponse(transaction, message.head, LENGTH_PREFIX, message.headLength, message.arrival.time);
    transaction.addResponse(message.arrival);
    message.transaction = transaction;
  }

  /** Reads as many as lie in the message's first segment, or else in its head. `taken` bytes of that were in the chunk. */
  private reportAnswers({ transaction, head, position, length }: Message, chunk: Chunk, taken: number): void {
    if (!transaction) return;
    const answers = this.connection.context.shared(AnswerReporter);
    if (taken < position - LENGTH_PREFIX)
      return answers.report(transaction, new Chunk().use(head), LENGTH_PREFIX, position);
    const prefix = chunk.start - position;
    answers.report(transaction, chunk, prefix + LENGTH_PREFIX, Math.min(chunk.end, prefix + length));
  }

  private endMessage(message: Message): void {
    const { transaction } = message;
    if (
      message === this.response &&
      transaction &&
      (!transaction.isOpenEnded || transaction.statusCode !== 0)
    ) {
      transaction.finish(isServerError(transaction));
    }
    message.transaction = undefined;
    message.position = 0;
  }

  private lose(message: Message): void {
    message.transaction?.abandon();
    message.transaction = undefined;
    message.position = 0;
    message.lost = true;
  }
}
