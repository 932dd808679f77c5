import type { Chunk } from '../../flows/listener';
import { Match, matchPrefix } from '../framework/ascii';
import { IGNORE } from '../framework/connection';
import { SqlDialogue } from '../parsing/sql-dialogue';
import { TlsParser } from '../tls/parser';
import { Turns } from '../inference/turns';
import {
  CLIENT_TYPES,
  isOpening,
  Length,
  lengthOf,
  Opening,
  SERVER_TYPES,
  sqlStateOf,
  typeAt,
} from './message';

const EXTENDED = 'extended';
/** What the answer to a query can begin with. */
const FIRST_TYPES = 'TCEI123GH';

/** A transaction is a login, a simple query or the extended messages up to a Sync. ReadyForQuery ends it. */
export class PostgresqlParser extends SqlDialogue {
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
      if (this.serverType === 'E' && !server.peek(chunk, Math.min(length, Length.ErrorHead))) return;
      this.serverMessage(this.serverType, length);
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

  protected startsAnotherResponse(chunk: Chunk): boolean {
    if (!this.startsMessage(chunk)) return false;
    const { bytes, start, end } = chunk;
    const type = typeAt(bytes, start);
    const { remaining, carried } = this.server;
    if (remaining + carried > 0) {
      // In the middle of a message, it takes a second header to tell a first from data.
      const second = start + lengthOf(bytes, start, SERVER_TYPES);
      return second === end || (second + Length.Header <= end && lengthOf(bytes, second, SERVER_TYPES) > 0);
    }
    const endsRows = type === 'C' && matchPrefix(bytes, start + Length.Header, end, 'SELECT') !== Match.No;
    return FIRST_TYPES.includes(type) && !endsRows;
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
    if (answer === 'S') this.handOver(() => new TlsParser(this.connection, this));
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

  private serverMessage(type: string, length: number): void {
    const { bytes, start, arrival } = this.server;
    if (type === 'G' || (type === 'R' && bytes[start + 8] !== 0)) this.prompted = true;
    // Notices, notifications and changes of a parameter come unasked, and so may a fatal error.
    else if (!this.responding && !'NASv'.includes(type) && (type !== 'E' || this.connection.queue.length > 0))
      this.beginResponse(arrival, false);
    if (type === 'E' && this.responding) this.fail(sqlStateOf(bytes, start, length));
    this.response?.addResponse(arrival);
  }
}
