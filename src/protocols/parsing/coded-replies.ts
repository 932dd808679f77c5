import type { Chunk } from '../../flows/listener';
import { isDigit, Match, matchPrefix, readDecimal } from '../framework/ascii';
import { findLineFeed, LineReader } from '../framework/line-reader';
import { Classification } from '../framework/protocol';
import { Requested } from '../../records/timing';
import { statusClass } from '../http/semantics';
import { TlsParser } from '../tls/parser';
import { Dialogue } from './dialogue';
import { HeldArrival } from './held-arrival';
import { verdictOf, type Words } from './words';

const enum Code {
  FirstFinal = 200,
  Greeting = 220,
  FirstNegative = 400,
  Closing = 421,
  /** RFC 2228: the real code is hidden inside. */
  FirstProtected = 600,
}

const LONGEST_LINE = 96;
const HYPHEN = 0x2d;

/** The code that a line starts with, or 0. */
function codeOf(bytes: Buffer, start: number, end: number): number {
  const code = readDecimal(bytes, start, Math.min(end, start + 4));
  return code >= 100 && code < 700 ? code : 0;
}

/** How one of these protocols is told from the other. */
export interface Signature {
  /** What its greeting tends to mention, and what the other's does. */
  readonly own: string;
  readonly foreign: string;
  /** Commands that no other protocol opens with, and all that it knows. */
  readonly openers: Words;
  readonly commands: Words;
}

export function isGreeting({ bytes, start, end }: Chunk): boolean {
  return codeOf(bytes, start, end) === Code.Greeting;
}

export function recogniseCoded(chunk: Chunk, hinted: boolean, signature: Signature): Classification {
  const { bytes, start, end } = chunk;
  if (!isDigit(bytes[start])) {
    const words = hinted && chunk.fromClient ? signature.commands : signature.openers;
    return verdictOf(words.match(bytes, start, end), Classification.FromClient);
  }
  if (matchPrefix(bytes, start, end, '220') === Match.No) return Classification.No;
  const lineEnd = findLineFeed(chunk.view, start, end);
  if (lineEnd === end) return Classification.Undecided;
  const greeting = bytes.toString('latin1', start, lineEnd).toUpperCase();
  const [own, foreign] = [greeting.includes(signature.own), greeting.includes(signature.foreign)];
  return (hinted ? own || !foreign : own && !foreign) ? Classification.FromServer : Classification.No;
}

/** What SMTP and FTP share: a command is a line, and a reply is lines that start with three digits. */
export abstract class CodedReplies extends Dialogue {
  protected abstract readonly commands: Words;
  protected readonly command = new LineReader(LONGEST_LINE);
  protected readonly commandArrival = new HeldArrival();
  protected readonly reply = new LineReader(LONGEST_LINE);
  private readonly replyArrival = new HeldArrival();
  /** Of the reply that is being read, or 0. */
  private code = 0;
  private answered = '';

  /** A final reply has ended. */
  protected abstract replied(operation: string, code: number): void;

  protected readRequest(chunk: Chunk): void {
    const { command, commandArrival } = this;
    if (command.partialLength === 0) commandArrival.held = false;
    commandArrival.add(chunk);
    if (command.read(chunk)) this.takeCommand();
  }

  protected takeCommand(): void {
    const { bytes, start, end } = this.command;
    this.beginRequest(this.commandArrival, this.commands.first(bytes, start, end));
  }

  protected readResponse(chunk: Chunk): void {
    const { reply, replyArrival } = this;
    if (this.code !== 0) this.response?.addResponse(chunk);
    else if (reply.partialLength === 0) replyArrival.replace(chunk);
    else replyArrival.add(chunk);
    if (!reply.read(chunk)) return;
    const { bytes, start, end } = reply;
    const code = codeOf(bytes, start, end);
    if (this.code === 0) {
      if (code === 0) return this.malformed(chunk);
      this.beginReply(code);
    }
    // RFC 959 §4.2: the lines between the first and the last may say anything.
    if (code !== this.code || (end - start > 3 && bytes[start + 3] === HYPHEN)) return;
    this.code = 0;
    if (!this.responding) return;
    this.endResponse();
    this.replied(this.answered, code);
  }

  protected startsMessage({ bytes, start, end, fromClient }: Chunk): boolean {
    return fromClient ? this.commands.match(bytes, start, end) === Match.Yes : codeOf(bytes, start, end) > 0;
  }

  protected forget(fromClient: boolean): boolean {
    (fromClient ? this.command : this.reply).partialLength = 0;
    if (!fromClient) this.code = 0;
    return false;
  }

  protected startTls(): void {
    this.handOver(() => new TlsParser(this.connection, this));
  }

  private beginReply(code: number): void {
    this.code = code;
    this.answered = this.due;
    if (code < Code.FirstFinal) this.beginTransfer();
    else if (!this.isUnasked(code))
      this.beginResponse(
        this.replyArrival,
        code >= Code.FirstNegative && code < Code.FirstProtected,
        statusClass(code),
        code,
      );
  }

  /** The final reply waits for a transfer on another connection, which is no delay of the server's. */
  private beginTransfer(): void {
    const command = this.connection.queue.peek();
    if (command) command.requested = Requested.LongPoll;
    this.prompted = true;
  }

  private isUnasked(code: number): boolean {
    if (code === Code.Greeting) return this.answered !== 'STARTTLS' && this.answered !== 'REIN';
    return code === Code.Closing && this.connection.queue.length === 0;
  }
}
