import type { Chunk } from '../../flows/listener';
import { IGNORE } from '../framework/connection';
import type { FrameReader } from '../parsing/frame-reader';
import { SqlDialogue } from '../parsing/sql-dialogue';
import { TlsParser } from '../tls/parser';
import { Turns } from '../turns';
import {
  Capability,
  Command,
  integerSize,
  isRunOfPackets,
  Length,
  Marker,
  OPERATIONS,
  payloadLength,
  Status,
  statusOf,
  uint16LeAt,
} from './packet';

/** What the server's next packet is. */
const enum Expect {
  /** An OK, an error, or the column count of a result set. */
  Result,
  Definitions,
  /** Those of a prepared statement, which no rows follow. */
  LastDefinitions,
  /** A row, or the EOF that older clients get after the definitions. */
  FirstRow,
  Row,
  Nothing,
}

/** MariaDB sends progress reports as errors with this code. */
const PROGRESS_REPORT = 0xffff;

/** Reads the shape of each response from its packets, so it needs no capability flags when joined midway. */
export class MysqlParser extends SqlDialogue {
  private expect: Expect = Expect.Result;
  private definitions = 0;
  private greeted = false;
  private startsTls = false;
  private compresses = false;
  private uploading = false;
  private clientContinues = false;
  private serverContinues = false;
  private nextSequence = 1;
  /** Of the server's latest packet. */
  private serverSequence = 0;

  protected readRequest(chunk: Chunk): void {
    const { client } = this;
    if (client.remaining === 0) {
      const length = this.peekPacket(client, chunk);
      if (length < 0) return;
      if (!this.clientPacket(length)) return this.malformed(chunk);
      this.clientContinues = length === Length.Longest;
      this.request?.addRequest(client.arrival);
      client.open(Length.Header + length);
    }
    this.request?.addRequest(chunk);
    if (client.skip(chunk) && this.startsTls) this.handOver(() => new TlsParser(this.connection, this));
  }

  protected readResponse(chunk: Chunk): void {
    const { server } = this;
    if (server.remaining === 0) {
      const length = this.peekPacket(server, chunk);
      if (length < 0) return;
      if (!this.serverContinues && length > 0) this.serverPacket(length);
      this.serverContinues = length === Length.Longest;
      this.serverSequence = server.bytes[server.start + 3];
      this.response?.addResponse(server.arrival);
      server.open(Length.Header + length);
    }
    this.response?.addResponse(chunk);
    if (!server.skip(chunk) || this.expect !== Expect.Nothing) return;
    this.expect = Expect.Result;
    this.endResponse();
    if (this.compresses) this.handOver(() => new Turns(this.connection));
  }

  protected startsMessage({ bytes, start, end, fromClient }: Chunk): boolean {
    if (end - start <= Length.Header || payloadLength(bytes, start) === 0) return false;
    if (!fromClient) return bytes[start + 3] === 1 && bytes[start + 2] === 0;
    return bytes[start + 3] === 0 && OPERATIONS.has(bytes[start + Length.Header]);
  }

  protected startsAnotherResponse(chunk: Chunk): boolean {
    if (!this.startsMessage(chunk)) return false;
    const { remaining, carried } = this.server;
    // The numbers of a long response wrap around to 1.
    return remaining + carried === 0 ? this.serverSequence !== 0 : isRunOfPackets(chunk);
  }

  protected forget(fromClient: boolean): boolean {
    const reader = fromClient ? this.client : this.server;
    const midMessage = reader.remaining > 0 || this.prompted;
    reader.forget();
    this.greeted = this.uploading = this.clientContinues = this.serverContinues = false;
    if (!fromClient) this.expect = Expect.Result;
    return midMessage;
  }

  /** The length of the next payload, or -1 if its start takes another chunk. */
  private peekPacket(reader: FrameReader, chunk: Chunk): number {
    if (!reader.peek(chunk, Length.Header)) return -1;
    const length = payloadLength(reader.bytes, reader.start);
    return reader.peek(chunk, Length.Header + Math.min(length, Length.Peeked)) ? length : -1;
  }

  /** False if the packet makes no sense. */
  private clientPacket(length: number): boolean {
    const { bytes, start, arrival } = this.client;
    const sequence = bytes[start + 3];
    const command = bytes[start + Length.Header];
    this.nextSequence = (sequence + 1) & 0xff;
    if (this.uploading) this.uploading = this.prompted = length > 0;
    else if (this.greeted && length >= 4) this.login(bytes.readUInt32LE(start + Length.Header), length);
    else if (this.clientContinues || sequence !== 0) this.prompted = false;
    else if (length === 0 || (command > Command.LastCommon && command !== Command.BulkExecute)) return false;
    else if (command === Command.BinlogDump || command === Command.BinlogDumpGtid)
      this.handOver(() => IGNORE);
    else if (
      command === Command.Quit ||
      command === Command.SendLongData ||
      command === Command.CloseStatement
    )
      this.request = undefined;
    else this.beginRequest(arrival, OPERATIONS.get(command) ?? 'other');
    return true;
  }

  private login(capabilities: number, length: number): void {
    this.startsTls = (capabilities & Capability.Tls) !== 0 && length === Length.TlsRequest;
    // The whole login follows inside TLS.
    this.greeted = this.startsTls;
    this.compresses = (capabilities & (Capability.Compress | Capability.Zstd)) !== 0;
    if (!this.startsTls) this.beginRequest(this.client.arrival, 'login');
  }

  private serverPacket(length: number): void {
    const { bytes, start } = this.server;
    const payload = start + Length.Header;
    const marker = bytes[payload];
    if (marker === Marker.Error && length >= 3 && uint16LeAt(bytes, payload + 1) === PROGRESS_REPORT) {
      this.nextSequence = (bytes[start + 3] + 1) & 0xff;
      return;
    }
    if (!this.responding) return this.firstPacket(length);
    const isEof = marker === Marker.Eof && length < Length.Longest;
    if (marker === Marker.Error) {
      this.failed = true;
      this.expect = Expect.Nothing;
    } else if (this.expect === Expect.Result) this.result(length);
    else if (this.expect <= Expect.LastDefinitions) {
      if (!isEof && --this.definitions === 0)
        this.expect = this.expect === Expect.Definitions ? Expect.FirstRow : Expect.Nothing;
    } else if (!isEof) this.expect = Expect.Row;
    else {
      const status = statusOf(bytes, payload, length);
      const rowsFollow =
        this.expect === Expect.FirstRow && length === Length.Eof && !(status & Status.CursorExists);
      this.expect = rowsFollow ? Expect.Row : status & Status.MoreResults ? Expect.Result : Expect.Nothing;
    }
  }

  private firstPacket(length: number): void {
    const { bytes, start, arrival } = this.server;
    const payload = start + Length.Header;
    const marker = bytes[payload];
    const sequence = bytes[start + 3];
    const { due } = this;
    if (due === 'login') {
      this.prompted = marker !== Marker.Ok && marker !== Marker.Error;
      if (this.prompted) return;
    } else if (sequence !== 1 && sequence !== this.nextSequence) {
      // The greeting, or the EOF that may follow a prepared statement's definitions.
      this.greeted = sequence === 0 && marker === Marker.Greeting;
      return;
    } else if (marker === Marker.LocalFile) return this.result(length);
    const failed = marker === Marker.Error;
    this.beginResponse(
      arrival,
      failed,
      undefined,
      failed && length >= 3 ? uint16LeAt(bytes, payload + 1) : 0,
    );
    if (failed || due === 'statistics') this.expect = Expect.Nothing;
    else if (due === 'fetch') this.expect = marker === Marker.Eof ? Expect.Nothing : Expect.Row;
    else if (due === 'prepare' && length >= 9) {
      this.definitions = uint16LeAt(bytes, payload + 5) + uint16LeAt(bytes, payload + 7);
      this.expect = this.definitions > 0 ? Expect.LastDefinitions : Expect.Nothing;
    } else this.result(length);
  }

  private result(length: number): void {
    const { bytes, start } = this.server;
    const payload = start + Length.Header;
    const marker = bytes[payload];
    if (marker === Marker.LocalFile) this.uploading = this.prompted = true;
    else if (marker === Marker.Ok || marker === Marker.Eof)
      this.expect = statusOf(bytes, payload, length) & Status.MoreResults ? Expect.Result : Expect.Nothing;
    else {
      const size = integerSize(marker);
      // A zero after the count says that the client has the definitions already.
      const cached = length > size && bytes[payload + size] === 0;
      this.definitions = size === 1 ? marker : uint16LeAt(bytes, payload + 1);
      this.expect = cached ? Expect.FirstRow : Expect.Definitions;
    }
  }
}
