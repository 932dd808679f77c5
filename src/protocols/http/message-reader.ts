import type { Arrival, Chunk } from '../../flows/listener';
import type { Micros } from '../../util/time';
import { Match, readDecimal, readHexadecimal, skipBlanks, type Text } from '../framework/ascii';
import type { Connection } from '../framework/connection';
import { findLineFeed, lineEnd, LineReader } from '../framework/line-reader';
import type { Transaction } from '../framework/transaction';
import { HeldArrival } from '../parsing/held-arrival';
import { CONTENT_LENGTH, headerAt, type HeaderName, isChunked, TRANSFER_ENCODING } from './headers';

const LONGEST_LINE = 512;
/** A start line with its headers, or a chunk's size line, or the trailers. */
const LONGEST_HEAD = 262_144;
/** The memory that it takes to read a line across chunks. */
const SPLIT_LINE_BYTES = 2 * LONGEST_LINE;

export const enum State {
  Start,
  Headers,
  ChunkSize,
  ChunkEnd,
  Trailers,
  /** The states above read lines, and these two count bytes. */
  Body,
  ChunkData,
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
  /** A line that spans chunks. Most connections never have one. */
  private split: { readonly line: LineReader; readonly arrival: HeldArrival } | undefined = undefined;
  /** -1 until a header gives it. */
  private remaining = -1;
  private chunked = false;
  private headLength = 0;
  /** The headers have announced a body, and none of it has come yet. */
  private awaitsBody = false;
  /** The start line being read is a guess at where a message begins. */
  private resynchronising = false;

  constructor(protected readonly connection: Connection) {}

  protected abstract matchStartLine(text: Text, start: number, end: number): Match;
  /** Gets a start line that has matched. */
  protected abstract begin(text: Text, start: number, end: number, arrival: Arrival): void;
  /** Gets a header's value. */
  protected abstract header(name: HeaderName, text: Text, start: number, end: number): void;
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
    if (this.state >= State.UntilClose && this.mayRestart(startsTurn)) this.tryToResume(chunk, startsTurn);
    if (this.awaitsBody && chunk.start < chunk.end) this.checkForBody(chunk);
    if (this.state !== State.Start) this.count(chunk);
    while (chunk.start < chunk.end && this.state !== State.Retired) {
      if (this.awaitsBody) this.checkForBody(chunk);
      if (this.state < State.Body) this.readLines(chunk);
      else if (this.state < State.UntilClose) chunk.start += this.skipBody(chunk.end - chunk.start);
      else chunk.start = chunk.end;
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

  get keptBytes(): number {
    return this.split ? SPLIT_LINE_BYTES : 0;
  }

  shed(): void {
    if (this.split?.line.partialLength) this.lose(false, this.split.arrival.time);
    this.split = undefined;
  }

  /** Ends a message that only the next one, or the connection's end, can end. */
  endUnbounded(): void {
    if (this.state === State.Unbounded || this.state === State.UntilClose) this.endMessage();
  }

  /** Whether a counted body ends within the next `length` bytes. */
  protected endsWithin(length: number): boolean {
    return this.state === State.Body && this.remaining <= length;
  }

  /** Small servers may declare no length and still stay open. That shows when they answer again. */
  private mayRestart(startsTurn: boolean): boolean {
    if (this.state === State.UntilClose) return startsTurn && this.connection.queue.length > 0;
    return this.state !== State.Retired;
  }

  private tryToResume(chunk: Chunk, startsTurn: boolean): void {
    const match = this.matchStartLine(chunk, chunk.start, chunk.end);
    if (match === Match.Yes || (match === Match.Partial && startsTurn)) {
      this.endUnbounded();
      this.state = State.Start;
      this.resynchronising = true;
    } else if (startsTurn && this.state === State.Lost) {
      this.missed(false, chunk.time);
    }
  }

  private readLines(chunk: Chunk): void {
    if (this.split?.line.partialLength) this.readSplitLine(chunk);
    else if (this.state === State.Headers) this.readHeaders(chunk);
    else this.readLine(chunk);
  }

  private readLine(chunk: Chunk): void {
    const { start, end } = chunk;
    const lineFeed = findLineFeed(chunk.view, start, end);
    if (lineFeed === end) return this.readSplitLine(chunk);
    if (!this.advance(chunk, lineFeed + 1)) return;
    this.takeLine(chunk, start, Math.min(lineEnd(chunk.bytes, start, lineFeed), start + LONGEST_LINE), chunk);
  }

  /** What `readLine` does, for all the headers that the chunk holds whole. */
  private readHeaders(chunk: Chunk): void {
    const { bytes, view, end } = chunk;
    let { start } = chunk;
    for (let lineFeed; (lineFeed = findLineFeed(view, start, end)) < end; start = lineFeed + 1) {
      const name = headerAt(view, start, lineFeed);
      if (name === undefined && lineFeed - start > 1) continue;
      const last = Math.min(lineEnd(bytes, start, lineFeed), start + LONGEST_LINE);
      if (!this.advance(chunk, lineFeed + 1)) return;
      if (last === start) return this.startBody();
      if (name !== undefined) this.takeHeader(name, chunk, start, last);
    }
    if (this.advance(chunk, start) && start < end) this.readSplitLine(chunk);
  }

  /** Consumes the chunk up to `next`. False if that makes the head too long. */
  private advance(chunk: Chunk, next: number): boolean {
    this.headLength += next - chunk.start;
    chunk.start = next;
    if (this.headLength <= LONGEST_HEAD) return true;
    this.overflow(chunk);
    return false;
  }

  private readSplitLine(chunk: Chunk): void {
    const { line, arrival } = (this.split ??= {
      line: new LineReader(LONGEST_LINE),
      arrival: new HeldArrival(),
    });
    if (line.partialLength === 0) arrival.replace(chunk);
    else arrival.add(chunk);
    const before = chunk.start;
    const isWhole = line.read(chunk);
    this.headLength += chunk.start - before;
    if (this.headLength > LONGEST_HEAD) this.overflow(chunk);
    else if (isWhole) this.takeLine(line, line.start, line.end, arrival);
  }

  private overflow(chunk: Chunk): void {
    this.connection.anomaly('over_limit');
    this.lose(false, chunk.time);
  }

  private takeLine(text: Text, start: number, end: number, arrival: Arrival): void {
    if (this.state === State.Start) {
      // RFC 9112 §2.2: empty lines before a start line are ignored.
      if (end > start) this.takeStartLine(text, start, end, arrival);
    } else if (this.state !== State.Headers) this.chunkLine(text.bytes, start, end, arrival.time);
    else if (end === start) this.startBody();
    else {
      const name = headerAt(text.view, start, end);
      if (name) this.takeHeader(name, text, start, end);
    }
  }

  private takeStartLine(text: Text, start: number, end: number, arrival: Arrival): void {
    if (this.matchStartLine(text, start, end) !== Match.Yes) {
      if (!this.resynchronising) this.connection.anomaly('malformed');
      return this.lose(false, arrival.time);
    }
    this.resynchronising = this.chunked = false;
    this.remaining = -1;
    this.state = State.Headers;
    this.begin(text, start, end, arrival);
  }

  private takeHeader(name: HeaderName, text: Text, start: number, end: number): void {
    const { bytes } = text;
    const value = skipBlanks(bytes, start + name.length + 1, end);
    if (name === CONTENT_LENGTH) this.remaining = readDecimal(bytes, value, end);
    else if (name === TRANSFER_ENCODING) this.chunked = isChunked(bytes, value, end);
    else this.header(name, text, value, end);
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

  private checkForBody(chunk: Chunk): void {
    this.awaitsBody = false;
    if (!this.bodyIsInDoubt() || this.matchStartLine(chunk, chunk.start, chunk.end) === Match.No) return;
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

  private chunkLine(bytes: Buffer, start: number, end: number, time: Micros): void {
    if (this.state === State.Trailers) return end === start ? this.endMessage() : undefined;
    this.headLength = 0;
    const size = this.state === State.ChunkSize ? readHexadecimal(bytes, start, end) : -1;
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
    if (this.state === State.Start && this.split?.line.partialLength) {
      const { line, arrival } = this.split;
      line.flush();
      this.takeStartLine(line, line.start, line.end, arrival);
    }
    this.count(chunk);
    const left = chunk.cutLength - this.skipBody(chunk.cutLength);
    if (left === 0 || this.state >= State.UntilClose) return;
    if (this.state === State.Start) return this.lose(true, chunk.time);
    this.split = undefined;
    this.state = State.Unbounded;
    if (this.transaction?.responded) this.transaction.leaveOpenEnded();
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
    this.headLength = 0;
    this.split = undefined;
    this.missed(surely, time);
  }
}
