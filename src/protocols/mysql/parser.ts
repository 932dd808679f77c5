import type { Chunk } from '../../flows/listener';
import { type Connection, IGNORE } from '../framework/connection';
import type { StreamParser } from '../framework/stream-parser';
import type { FrameReader } from '../parsing/frame-reader';
import { SqlDialogue } from '../parsing/sql-dialogue';
import { TlsParser } from '../tls/parser';
import { Turns } from '../inference/turns';
import { Decompressor, type PlainParser } from './decompressor';
import {
  Capability,
  Command,
  Compressed,
  integerSize,
  isCompressedPacket,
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
export class MysqlParser extends SqlDialogue implements PlainParser {
  private expect: Expect = Expect.Result;
  private definitions = 0;
  private greeted = false;
  /** Who takes over once the client's packet has ended, and who once the response has. */
  private afterPacket: (() => StreamParser) | undefined = undefined;
  private afterResponse: (() => StreamParser) | undefined = undefined;
  private uploading = false;
  private clientContinues = false;
  private serverContinues = false;
  private nextSequence = 1;
  /** Of the server's latest packet. */
  private serverSequence = 0;

  constructor(
    connection: Connection,
    private readonly isDecompressed: boolean = false,
  ) {
    super(connection);
  }

  numberReplyAfter(sequence: number): void {
    this.nextSequence = (sequence + 1) & 0xff;
  }

  protected readRequest(chunk: Chunk): void {
    const { client } = this;
    if (client.remaining === 0) {
      const length = this.peekPacket(client, chunk);
      if (length < 0) return;
      if (this.isCompressedCommand(length)) return this.joinCompressed(length, chunk);
      if (!this.clientPacket(length)) return this.malformed(chunk);
      this.clientContinues = length === Length.Longest;
      this.request?.addRequest(client.arrival);
      client.open(Length.Header + length);
    }
    this.request?.addRequest(chunk);
    if (!client.skip(chunk) || !this.afterPacket) return;
    this.handOver(this.afterPacket);
    this.afterPacket = undefined;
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
    if (this.afterResponse) this.handOver(this.afterResponse);
  }

  protected startsMessage({ bytes, start, end, fromClient }: Chunk): boolean {
    if (end - start <= Length.Header || payloadLength(bytes, start) === 0) return false;
    if (!fromClient) return bytes[start + 3] === 1 && bytes[start + 2] === 0;
    if (bytes[start + 3] !== 0) return false;
    return OPERATIONS.has(bytes[start + Length.Header]) || isCompressedPacket(bytes, start, end);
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

  private isCompressedCommand(length: number): boolean {
    if (this.isDecompressed || this.uploading || this.clientContinues) return false;
    const { bytes, start } = this.client;
    return (
      bytes[start + 3] === 0 &&
      isCompressedPacket(bytes, start, start + Length.Header + Math.min(length, Length.Peeked))
    );
  }

  /** The login was not seen. This command is passed over, and the reading starts after it. */
  private joinCompressed(length: number, chunk: Chunk): void {
    this.request = undefined;
    this.connection.queue.requestLost(chunk.time);
    this.afterPacket = () => this.decompressor();
    this.client.open(Compressed.Header + length);
  }

  private decompressor(): Decompressor {
    return new Decompressor(this.connection, new MysqlParser(this.connection, true));
  }

  /** False if the packet makes no sense. */
  private clientPacket(length: number): boolean {
    const { bytes, start, arrival } = this.client;
    const sequence = bytes[start + 3];
    const command = bytes[start + Length.Header];
    this.numberReplyAfter(sequence);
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
    if (capabilities & Capability.Tls && length === Length.TlsRequest) {
      // The whole login follows inside TLS.
      this.afterPacket = () => new TlsParser(this.connection, this);
      return;
    }
    this.greeted = false;
    if (capabilities & Capability.Compress) this.afterResponse = () => this.decompressor();
    else if (capabilities & Capability.Zstd) this.afterResponse = () => new Turns(this.connection);
    this.beginRequest(this.client.arrival, 'login');
  }

  private serverPacket(length: number): void {
    const { bytes, start } = this.server;
    const payload = start + Length.Header;
    const marker = bytes[payload];
    if (marker === Marker.Error && length >= 3 && uint16LeAt(bytes, payload + 1) === PROGRESS_REPORT) {
      return this.numberReplyAfter(bytes[start + 3]);
    }
    if (!this.responding) return this.firstPacket(length);
    const isEof = marker === Marker.Eof && length < Length.Longest;
    if (marker === Marker.Error) this.error(length);
    else if (this.expect === Expect.Result) this.result(length);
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
    this.beginResponse(arrival, false);
    if (marker === Marker.Error) this.error(length);
    else if (due === 'statistics') this.expect = Expect.Nothing;
    else if (due === 'fetch') this.expect = marker === Marker.Eof ? Expect.Nothing : Expect.Row;
    else if (due === 'prepare' && length >= 9) {
      this.definitions = uint16LeAt(bytes, payload + 5) + uint16LeAt(bytes, payload + 7);
      this.expect = this.definitions > 0 ? Expect.LastDefinitions : Expect.Nothing;
    } else this.result(length);
  }

  private error(length: number): void {
    const { bytes, start } = this.server;
    const number = length >= 3 ? uint16LeAt(bytes, start + Length.Header + 1) : 0;
    if (this.response?.running) this.response.statusCode = number;
    this.fail(String(number || ''));
    this.expect = Expect.Nothing;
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
