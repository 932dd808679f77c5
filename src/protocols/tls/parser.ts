import type { Chunk } from '../../flows/listener';
import type { Micros } from '../../util/time';
import { Match } from '../framework/ascii';
import type { Connection } from '../framework/connection';
import type { StreamParser } from '../framework/stream-parser';
import type { Transaction } from '../framework/transaction';
import { FrameReader } from '../parsing/frame-reader';
import { type Keeper, ParserMemory } from '../parsing/parser-memory';
import { EncryptedTurns, Role } from './encrypted-turns';
import { Handshake } from './handshake';
import { bodyLength, Content, matchHeader, Record } from './record';

class RecordStream {
  readonly records = new FrameReader();
  /** Of the open record. */
  role: Role = Role.None;
  /** Where the records begin is not known. */
  lost = false;
}

/** Times the handshake, then counts encrypted turns. Other protocols switch to it when they start TLS. */
export class TlsParser implements StreamParser, Keeper {
  readonly readsCutChunks = true;
  private readonly client = new RecordStream();
  private readonly server = new RecordStream();
  private readonly handshake: Handshake;
  private readonly payload: EncryptedTurns;
  /** Part of a hello is waiting for the rest. */
  private keepsHello = false;

  constructor(private readonly connection: Connection) {
    this.handshake = new Handshake(connection);
    this.payload = new EncryptedTurns(connection, this.handshake);
  }

  data(chunk: Chunk): void {
    const direction = chunk.fromClient ? this.client : this.server;
    const { records } = direction;
    if (!this.handshake.hasFinished(chunk.fromClient)) this.timeFlight(chunk);
    if (direction.lost && chunk.start < chunk.end)
      direction.lost = matchHeader(chunk.bytes, chunk.start, chunk.end) !== Match.Yes;
    while (chunk.start < chunk.end && !direction.lost) {
      if (records.remaining === 0 && !this.openRecord(direction, chunk)) break;
      this.payload.add(direction.role, chunk);
      records.skip(chunk);
    }
    if (chunk.cutLength > 0 && !direction.lost) this.cut(direction, chunk);
    if (direction.lost) this.payload.add(this.payload.unknownRole(chunk.fromClient, chunk.time), chunk);
    if (this.keepsHello) this.declareMemory();
  }

  shed(): void {
    for (const direction of [this.client, this.server]) {
      if (direction.records.carried === 0) continue;
      direction.records.forget();
      direction.lost = true;
    }
  }

  gap(fromClient: boolean, length: number, time: Micros): void {
    const direction = fromClient ? this.client : this.server;
    const { records } = direction;
    if (records.absorbs(length)) return;
    direction.lost = length > records.remaining;
    if (direction.lost || direction.role !== Role.None) this.payload.gap(fromClient);
    if (direction.lost) this.handshake.lost(fromClient, time);
    records.forget();
  }

  overdue(request: Transaction): void {
    this.payload.overdue(request);
  }

  finished(fromClient: boolean, time: Micros): void {
    // A client may close its half while it waits for the response.
    if (!fromClient) this.payload.acceptDoubtful();
    this.payload.turns.finished(fromClient, time);
  }

  reset(fromClient: boolean, time: Micros): void {
    this.payload.acceptDoubtful();
    this.payload.turns.reset(fromClient, time);
  }

  ended(): void {
    this.payload.acceptDoubtful();
    this.payload.turns.ended();
    if (!this.keepsHello) return;
    this.shed();
    this.declareMemory();
  }

  private timeFlight(chunk: Chunk): void {
    if (chunk.fromClient) this.connection.setUp?.clientFlight(chunk.time, chunk.times);
    else this.connection.setUp?.serverFlight(chunk);
  }

  private declareMemory(): void {
    const bytes = this.client.records.keptBytes + this.server.records.keptBytes;
    this.keepsHello = bytes > 0;
    this.connection.context.shared(ParserMemory).keep(this, bytes);
  }

  private openRecord(direction: RecordStream, chunk: Chunk): boolean {
    const { records } = direction;
    const { handshake, payload } = this;
    const { fromClient } = chunk;
    if (!records.peek(chunk, Record.HeaderLength)) return false;
    if (matchHeader(records.bytes, records.start, records.start + Record.HeaderLength) !== Match.Yes) {
      this.connection.anomaly('malformed');
      handshake.giveUp(chunk.time);
      records.forget();
      direction.lost = true;
      return false;
    }
    const type: Content = records.bytes[records.start];
    const length = bodyLength(records.bytes, records.start);
    const time = records.arrival.firstTime;
    direction.role = Role.None;
    if (type === Content.Handshake && handshake.awaitsHello(fromClient)) {
      const whole = records.peek(chunk, Record.HeaderLength + length);
      if (!whole && chunk.cutLength === 0) {
        this.keepsHello = true;
        return false;
      }
      const body = records.start + Record.HeaderLength;
      handshake.hello(records.bytes, body, whole ? body + length : records.carried, time);
    } else if (handshake.isPayload(fromClient, type, length, time)) {
      const size = length - handshake.overhead;
      direction.role = fromClient ? payload.clientRecord(size, time) : payload.serverRecord(size, time);
      if (records.carried > 0) payload.add(direction.role, records.arrival);
    }
    records.open(Record.HeaderLength + length);
    return true;
  }

  /** The snap length hid some bytes, but not when they passed. */
  private cut(direction: RecordStream, chunk: Chunk): void {
    const { records } = direction;
    if (records.remaining > 0) this.payload.add(direction.role, chunk);
    if (records.absorbs(chunk.cutLength)) return;
    direction.lost = chunk.cutLength > records.remaining;
    records.forget();
  }
}
