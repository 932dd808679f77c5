import type { Micros } from '../../common/time';
import type { Chunk } from '../../flows/listener';
import { Match, readNumber, skipBlanks, startsWithAnyCase } from '../core/ascii';
import { type Connection, MessageStart } from '../core/connection';
import { LineReader } from '../core/line-reader';
import type { Transaction } from '../core/transaction';

const enum Limit {
  Line = 512,
  /** A start line with its headers, or a chunk's size line, or the trailers. */
  Head = 262_144,
}

export const enum State {
  Start,
  Headers,
  Body,
  ChunkSize,
  ChunkData,
  ChunkEnd,
  Trailers,
  UntilClose,
  /** The snap length hid where the message ends, so it lasts until another begins. */
  Unbounded,
  /** Out of step, and looking for a start line. */
  Lost,
  /** Another parser has the connection. */
  Retired,
}

/** Finds where the HTTP/1 messages of one direction begin and end (RFC 9112). */
export abstract class MessageReader {
  state: State = State.Start;
  protected transaction: Transaction | undefined = undefined;
  protected readonly line = new LineReader(Limit.Line);
  protected readonly start = new MessageStart();
  /** -1 until a header gives it. */
  private remaining = -1;
  private chunked = false;
  private headLength = 0;
  /** The headers have announced a body, and none of it has come yet. */
  private awaitsBody = false;
  /** The start line being read is a guess at where a message begins. */
  private resynchronising = false;

  constructor(protected readonly connection: Connection) {}

  protected abstract matchStartLine(bytes: Buffer, start: number, end: number): Match;
  /** `line` is a start line that has matched. */
  protected abstract begin(): void;
  protected abstract header(): void;
  /** What the start line says of the body: none, or how one without a declared length ends. */
  protected abstract undeclaredBody(): State.Start | State.UntilClose;
  protected abstract mayHaveBody(): boolean;
  /** Whether the announced body may never be sent. What comes next then decides. */
  protected abstract bodyIsInDoubt(): boolean;
  protected abstract count(chunk: Chunk): void;
  protected abstract complete(): void;
  /** Bytes were not understood. They held the start of a message for certain, or else perhaps. */
  protected abstract missed(surely: boolean, time: Micros): void;

  data(chunk: Chunk, startsTurn: boolean): void {
    if (this.state === State.Lost || this.state === State.Unbounded) this.tryToResume(chunk, startsTurn);
    while (chunk.start < chunk.end && this.state !== State.Retired) {
      if (this.awaitsBody) this.checkForBody(chunk);
      if (this.state === State.Start) {
        this.readStartLine(chunk);
        continue;
      }
      this.count(chunk);
      if (this.state === State.Headers) this.readHeaders(chunk);
      else if (this.state === State.Body || this.state === State.ChunkData) {
        chunk.start += this.skipBody(chunk.end - chunk.start);
      } else if (this.state >= State.UntilClose) chunk.start = chunk.end;
      else if (this.readLine(chunk)) this.chunkLine(chunk.time);
    }
    if (chunk.cutLength > 0 && this.state !== State.Retired) this.cut(chunk);
  }

  gap(length: number, time: Micros): void {
    if (this.awaitsBody && this.bodyIsInDoubt()) return this.lose(false, time);
    this.awaitsBody = false;
    const left = length - this.skipBody(length);
    if (left === 0 || this.state === State.UntilClose || this.state === State.Unbounded) return;
    this.lose(this.state === State.Start, time);
  }

  /** Ends a message that only the next one, or the connection's end, can end. */
  endUnbounded(): void {
    if (this.state === State.Unbounded || this.state === State.UntilClose) this.endMessage();
  }

  /** Whether a counted body ends within the next `length` bytes. */
  protected endsWithin(length: number): boolean {
    return this.state === State.Body && this.remaining <= length;
  }

  private tryToResume(chunk: Chunk, startsTurn: boolean): void {
    const match = this.matchStartLine(chunk.bytes, chunk.start, chunk.end);
    if (match === Match.Yes || (match === Match.Partial && startsTurn)) {
      this.endUnbounded();
      this.state = State.Start;
      this.resynchronising = true;
    } else if (startsTurn && this.state === State.Lost) {
      this.missed(false, chunk.time);
    }
  }

  private readLine(chunk: Chunk): boolean {
    const before = chunk.start;
    const whole = this.line.read(chunk);
    this.headLength += chunk.start - before;
    if (this.headLength <= Limit.Head) return whole;
    this.connection.anomaly('over_limit');
    this.lose(false, chunk.time);
    return false;
  }

  private readStartLine(chunk: Chunk): void {
    if (this.line.partialLength === 0) this.start.reset(chunk);
    else this.start.add(chunk);
    // RFC 9112 §2.2: empty lines before a start line are ignored.
    if (this.readLine(chunk) && this.line.end > this.line.start) this.takeStartLine(chunk.time);
  }

  private takeStartLine(time: Micros): void {
    const { line } = this;
    if (this.matchStartLine(line.bytes, line.start, line.end) !== Match.Yes) {
      if (!this.resynchronising) this.connection.anomaly('malformed');
      return this.lose(false, time);
    }
    this.resynchronising = this.chunked = false;
    this.remaining = -1;
    this.state = State.Headers;
    this.begin();
  }

  private readHeaders(chunk: Chunk): void {
    const { line } = this;
    while (this.readLine(chunk)) {
      const { bytes, start, end } = line;
      if (end === start) return this.startBody();
      const initial = bytes[start] | 0x20;
      if (initial === 0x63 && startsWithAnyCase(bytes, start, end, 'content-length:')) {
        this.remaining = readNumber(bytes, skipBlanks(bytes, start + 'content-length:'.length, end), end, 10);
      } else if (initial === 0x74 && startsWithAnyCase(bytes, start, end, 'transfer-encoding:')) {
        this.chunked = /chunked\s*$/i.test(line.text());
      } else {
        this.header();
      }
      if (chunk.start === chunk.end) return;
    }
  }

  /** RFC 9112 §6.3, in its order. */
  private startBody(): void {
    this.headLength = 0;
    if (!this.mayHaveBody()) this.state = State.Start;
    else if (this.chunked) this.state = State.ChunkSize;
    else if (this.remaining >= 0) this.state = this.remaining > 0 ? State.Body : State.Start;
    else this.state = this.undeclaredBody();
    if (this.state === State.Start) this.endMessage();
    else this.awaitsBody = true;
  }

  private checkForBody({ bytes, start, end }: Chunk): void {
    this.awaitsBody = false;
    if (!this.bodyIsInDoubt() || this.matchStartLine(bytes, start, end) === Match.No) return;
    this.endMessage();
    this.resynchronising = true;
  }

  /** Passes over up to `available` bytes of a counted body, and returns how many. */
  private skipBody(available: number): number {
    if (this.state !== State.Body && this.state !== State.ChunkData) return 0;
    const length = Math.min(available, this.remaining);
    this.remaining -= length;
    if (this.remaining > 0) return length;
    if (this.state === State.Body) this.endMessage();
    else this.state = State.ChunkEnd;
    return length;
  }

  private chunkLine(time: Micros): void {
    const { bytes, start, end } = this.line;
    if (this.state === State.Trailers) return end === start ? this.endMessage() : undefined;
    this.headLength = 0;
    const size = this.state === State.ChunkSize ? readNumber(bytes, start, end, 16) : -1;
    if (size >= 0) {
      this.remaining = size;
      this.state = size > 0 ? State.ChunkData : State.Trailers;
    } else if (this.state === State.ChunkEnd && end === start) {
      this.state = State.ChunkSize;
    } else {
      this.connection.anomaly('malformed');
      this.lose(false, time);
    }
  }

  private cut(chunk: Chunk): void {
    if (this.state === State.Start && this.line.partialLength > 0) {
      this.line.flush();
      this.takeStartLine(chunk.time);
    }
    this.count(chunk);
    const left = chunk.cutLength - this.skipBody(chunk.cutLength);
    if (left === 0 || this.state >= State.UntilClose) return;
    if (this.state === State.Start) return this.lose(true, chunk.time);
    this.line.partialLength = 0;
    this.state = State.Unbounded;
    if (this.transaction?.responded) this.connection.context.ledger.leaveOpenEnded(this.transaction);
  }

  private endMessage(): void {
    this.awaitsBody = false;
    this.state = State.Start;
    this.headLength = 0;
    this.complete();
    this.transaction = undefined;
  }

  private lose(surely: boolean, time: Micros): void {
    this.transaction?.abandon();
    this.transaction = undefined;
    this.state = State.Lost;
    this.awaitsBody = false;
    this.headLength = this.line.partialLength = 0;
    this.missed(surely, time);
  }
}
