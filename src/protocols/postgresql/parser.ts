import type { Chunk } from '../flows/listener';
import { IGNORE } from './core/connection';
import { type Protocol, Verdict } from './core/protocol';
import { Dialogue } from './shared/dialogue';
import { FrameReader } from './shared/frame-reader';
import { SQL_VERBS, verdictOf } from './shared/words';
import { TlsParser } from './tls/parser';
import { Turns } from './turns';

const enum Length {
  /** A type, and a length that counts itself. */
  Header = 5,
  /** The first message has no type, but a length and a code. */
  OpeningHeader = 8,
  LongestOpening = 10_000,
  LongestMessage = 0x4000_0000,
}

const enum Opening {
  Version = 3,
  /** The high half of the codes that are no version. */
  Special = 1234,
  Tls = 5679,
  Gss = 5680,
}

const CLIENT_TYPES = 'QPBEDCSHFXpdcf';
const SERVER_TYPES = 'DTCZ123ntsIENASRKVGHWdcv';
const EXTENDED = 'extended';

function typeAt(bytes: Buffer, at: number): string {
  return String.fromCharCode(bytes[at]);
}

function isOpening(bytes: Buffer, start: number): boolean {
  const length = bytes.readUInt32BE(start);
  const major = bytes.readUInt16BE(start + 4);
  if (length < Length.OpeningHeader || length > Length.LongestOpening) return false;
  if (major === Opening.Version) return bytes[start + 6] === 0 && length > Length.OpeningHeader;
  return major === Opening.Special && Math.abs(bytes.readUInt16BE(start + 6) - Opening.Tls) <= 1;
}

/** The length of a whole message, or 0 if these five bytes start none. */
function lengthOf(bytes: Buffer, start: number, types: string): number {
  const length = bytes.readUInt32BE(start + 1);
  return length >= 4 && length < Length.LongestMessage && types.includes(typeAt(bytes, start))
    ? length + 1
    : 0;
}

function recognise({ bytes, start, end, fromClient }: Chunk, hinted: boolean): Verdict {
  const type = typeAt(bytes, start);
  if (type !== '\0' && type !== 'Q' && type !== 'P' && !(hinted && type === 'B')) return Verdict.No;
  if (end - start > 1 && bytes[start + 1] !== 0) return Verdict.No;
  if (end - start < (type === '\0' ? Length.OpeningHeader : Length.Header + 1)) return Verdict.Undecided;
  if (type === '\0') {
    if (!isOpening(bytes, start)) return Verdict.No;
    if (hinted || bytes[start + 5] !== Opening.Version) return Verdict.FromClient;
    // Many protocols start with a length and a small number. Here the name of a parameter follows.
    if (end - start === Length.OpeningHeader) return Verdict.Undecided;
    return /[A-Za-z_]/.test(typeAt(bytes, start + Length.OpeningHeader)) ? Verdict.FromClient : Verdict.No;
  }
  if (hinted) return fromClient ? Verdict.FromClient : Verdict.No;
  const text = type === 'P' ? start + Length.Header + 1 : start + Length.Header;
  return verdictOf(SQL_VERBS.match(bytes, text, end), Verdict.FromClient);
}

/** A transaction is a login, a simple query or the extended messages up to a Sync. ReadyForQuery ends it. */
class PostgresqlParser extends Dialogue {
  private readonly client = new FrameReader();
  private readonly server = new FrameReader();
  /** Extended messages have been sent, and their Sync has not. */
  private inBatch = false;
  private flushed = false;
  /** The encryption that the client has asked for, which one byte answers. */
  private asked = 0;
  private serverType = '';

  protected readRequest(chunk: Chunk): void {
    const { client } = this;
    if (client.remaining === 0) {
      if (!client.peek(chunk, Length.Header)) return;
      if (client.bytes[client.start] === 0) {
        if (!client.peek(chunk, Length.OpeningHeader)) return;
        if (!isOpening(client.bytes, client.start)) return this.malformed(chunk);
        this.opening();
        client.open(client.bytes.readUInt32BE(client.start));
      } else {
        const length = lengthOf(client.bytes, client.start, CLIENT_TYPES);
        if (length === 0) return this.malformed(chunk);
        this.clientMessage(typeAt(client.bytes, client.start));
        client.open(length);
      }
    }
    this.request?.addRequest(chunk);
    client.skip(chunk);
  }

  protected readResponse(chunk: Chunk): void {
    const { server } = this;
    if (this.asked !== 0) return this.encryptionAnswer(chunk);
    if (server.remaining === 0) {
      if (!server.peek(chunk, Length.Header)) return;
      const length = lengthOf(server.bytes, server.start, SERVER_TYPES);
      if (length === 0) return this.malformed(chunk);
      this.serverType = typeAt(server.bytes, server.start);
      if (this.serverType === 'R' && !server.peek(chunk, Math.min(length, Length.Header + 4))) return;
      this.serverMessage(this.serverType);
      server.open(length);
    }
    this.response?.addResponse(chunk);
    if (!server.skip(chunk) || (this.serverType !== 'Z' && this.serverType !== 'W')) return;
    this.endResponse();
    // Replication follows, in which either side speaks when it likes.
    if (this.serverType === 'W') this.handOver(() => IGNORE);
  }

  protected startsMessage({ bytes, start, end, fromClient }: Chunk): boolean {
    if (end - start < Length.Header || bytes[start + 1] !== 0) return false;
    return lengthOf(bytes, start, fromClient ? 'QPBFX' : SERVER_TYPES) > 0;
  }

  protected absorbs(fromClient: boolean, length: number): boolean {
    return (fromClient ? this.client : this.server).absorbs(length);
  }

  protected forget(fromClient: boolean): boolean {
    const reader = fromClient ? this.client : this.server;
    const midMessage = reader.remaining > 0 || this.inBatch || this.prompted;
    reader.forget();
    if (fromClient) this.inBatch = false;
    else this.asked = 0;
    return midMessage;
  }

  private opening(): void {
    const { bytes, start, arrival } = this.client;
    const code = bytes.readUInt16BE(start + 6);
    if (bytes[start + 5] === Opening.Version) this.beginRequest(arrival, 'login');
    else if (code >= Opening.Tls) this.asked = code;
  }

  private encryptionAnswer(chunk: Chunk): void {
    const answer = typeAt(chunk.bytes, chunk.start);
    this.asked = 0;
    if (answer !== 'E') chunk.start++;
    if (answer === 'S') this.handOver(() => new TlsParser(this.connection));
    else if (answer === 'G') this.handOver(() => new Turns(this.connection));
  }

  private clientMessage(type: string): void {
    const { arrival } = this.client;
    if (type === 'Q' || type === 'F') {
      if (!this.inBatch) this.beginRequest(arrival, 'query');
      this.inBatch = false;
    } else if (type === 'X') this.request = undefined;
    else if (type === 'p') this.prompted = false;
    else if (type === 'c' || type === 'f') {
      // The server ignores a Sync during COPY, so the batch lasts until the next one.
      this.inBatch = this.request?.operation === EXTENDED;
      this.prompted = false;
    } else if (type === 'H') this.flushed = this.inBatch;
    else if (type !== 'd') this.extendedMessage(type);
    this.request?.addRequest(arrival);
  }

  private extendedMessage(type: string): void {
    // A client that has flushed and had its answer is asking something new, though no Sync came between.
    if (this.inBatch && this.flushed && type !== 'S' && this.responding && this.response === this.request) {
      this.endResponse();
      this.inBatch = false;
    }
    // The same, where the flushed request was not seen but its description was.
    if (this.responding && !this.response?.running && 'Tn'.includes(this.serverType)) this.endResponse();
    if (!this.inBatch) this.beginRequest(this.client.arrival, EXTENDED);
    this.inBatch = type !== 'S';
    this.flushed = false;
  }

  private serverMessage(type: string): void {
    const { bytes, start, arrival } = this.server;
    if (type === 'G' || (type === 'R' && bytes[start + 8] !== 0)) this.prompted = true;
    else if (this.responding) this.failed ||= type === 'E';
    // Notices, notifications and changes of a parameter come unasked, and so may a fatal error.
    else if (!'NASv'.includes(type) && (type !== 'E' || this.connection.queue.length > 0))
      this.beginResponse(arrival, type === 'E');
    this.response?.addResponse(arrival);
  }
}

export const postgresql: Protocol = {
  name: 'postgresql',
  tcp: [5432, 6432],
  stream: { recognise, open: (connection) => new PostgresqlParser(connection) },
};
