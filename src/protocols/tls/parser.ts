import type { Chunk } from '../../flows/listener';
import type { FallbackReason } from '../../records/decryption';
import type { Micros } from '../../util/time';
import { Match } from '../framework/ascii';
import type { Connection } from '../framework/connection';
import type { StreamParser } from '../framework/stream-parser';
import type { Transaction } from '../framework/transaction';
import { FrameReader } from '../parsing/frame-reader';
import { type Keeper, ParserMemory } from '../parsing/parser-memory';
import { Decryptions } from './decryption/decryptions';
import { Decryptor } from './decryption/decryptor';
import { SealedRecord } from './decryption/sealed-record';
import { EncryptedTurns, Role } from '../inference/encrypted-turns';
import { Handshake } from './handshake';
import { bodyLength, Content, matchHeader, Record } from './record';

class RecordStream {
  readonly records = new FrameReader();
  /** Of the open record. */
  role: Role = Role.None;
  /** Where the records begin is not known. */
  lost = false;
  /** The open record, if it is being gathered for decryption. */
  sealed: SealedRecord | undefined = undefined;

  get keptBytes(): number {
    return this.records.keptBytes + (this.sealed?.keptBytes ?? 0);
  }
}

/**
 * Times the handshake. What follows is decrypted if there are keys for it, and else counted by encrypted turns.
 * Other protocols switch to it when they start TLS.
 */
export class TlsParser implements StreamParser, Keeper {
  readonly readsCutChunks = true;
  private readonly client = new RecordStream();
  private readonly server = new RecordStream();
  private readonly handshake: Handshake;
  private readonly payload: EncryptedTurns;
  private readonly decryptions: Decryptions;
  private decryptor: Decryptor | undefined = undefined;
  /** False once it is settled that the connection is counted by encrypted turns. */
  private mayDecrypt = true;
  /** Part of a hello or of a sealed record is waiting for the rest. */
  private keepsBytes = false;

  /** `inner` goes on with the plain text. Without it, that is recognised like any other stream. */
  constructor(
    private readonly connection: Connection,
    private readonly inner?: StreamParser,
  ) {
    this.decryptions = connection.context.shared(Decryptions);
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
      if (direction.sealed) this.gather(direction, direction.sealed, chunk);
      else {
        this.payload.add(direction.role, chunk);
        records.skip(chunk);
      }
    }
    if (chunk.cutLength > 0 || direction.lost) this.fallBack('lost_record');
    if (chunk.cutLength > 0 && !direction.lost) this.cut(direction, chunk);
    if (direction.lost) this.payload.add(this.payload.unknownRole(chunk.fromClient, chunk.time), chunk);
    if (this.keepsBytes) this.declareMemory();
  }

  shed(): void {
    for (const direction of [this.client, this.server]) {
      direction.sealed?.shed();
      if (direction.records.carried === 0) continue;
      direction.records.forget();
      direction.lost = true;
    }
  }

  gap(fromClient: boolean, length: number, time: Micros): void {
    const direction = fromClient ? this.client : this.server;
    const { records } = direction;
    this.fallBack('lost_record');
    if (records.absorbs(length)) return;
    direction.lost = length > records.remaining;
    if (direction.lost || direction.role !== Role.None) this.payload.gap(fromClient);
    if (direction.lost) this.handshake.lost(fromClient, time);
    records.forget();
  }

  overdue(request: Transaction): void {
    this.decryptor?.plaintext?.tell((parser) => parser.overdue?.(request));
    this.payload.overdue(request);
  }

  finished(fromClient: boolean, time: Micros): void {
    this.decryptor?.plaintext?.tell((parser) => parser.finished?.(fromClient, time));
    // A client may close its half while it waits for the response.
    if (!fromClient) this.payload.acceptDoubtful();
    this.payload.turns.finished(fromClient, time);
  }

  reset(fromClient: boolean, time: Micros): void {
    this.decryptor?.plaintext?.tell((parser) => parser.reset?.(fromClient, time));
    this.payload.acceptDoubtful();
    this.payload.turns.reset(fromClient, time);
  }

  ended(time: Micros): void {
    this.decryptor?.plaintext?.tell((parser) => parser.ended?.(time));
    this.payload.acceptDoubtful();
    this.payload.turns.ended();
    if (!this.keepsBytes) return;
    this.shed();
    this.connection.context.shared(ParserMemory).release(this);
  }

  private timeFlight(chunk: Chunk): void {
    if (chunk.fromClient) this.connection.setUp?.clientFlight(chunk.time, chunk.times);
    else this.connection.setUp?.serverFlight(chunk);
  }

  private declareMemory(): void {
    const bytes = this.client.keptBytes + this.server.keptBytes;
    this.keepsBytes = bytes > 0;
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
        this.keepsBytes = true;
        return false;
      }
      const body = records.start + Record.HeaderLength;
      handshake.hello(records.bytes, body, whole ? body + length : records.carried, time);
    } else {
      const isPayload = handshake.isPayload(fromClient, type, length, time);
      if (this.mayDecrypt && this.wantsRecord(fromClient, type, isPayload)) {
        direction.sealed = new SealedRecord(records, Record.HeaderLength + length, fromClient, isPayload);
      } else if (isPayload) {
        direction.role = this.roleOf(fromClient, length, time);
        if (records.carried > 0) payload.add(direction.role, records.arrival);
      }
    }
    records.open(Record.HeaderLength + length);
    return true;
  }

  private roleOf(fromClient: boolean, length: number, time: Micros): Role {
    const size = length - this.handshake.overhead;
    return fromClient ? this.payload.clientRecord(size, time) : this.payload.serverRecord(size, time);
  }

  /** Whether to decrypt a record. Secrets may still turn up until the first one that holds data. */
  private wantsRecord(fromClient: boolean, type: Content, isPayload: boolean): boolean {
    const { connection, handshake, decryptions, inner } = this;
    if (type !== Content.ApplicationData) {
      this.decryptor?.skip(fromClient);
      return false;
    }
    if (decryptions.keyring.isInUse)
      this.decryptor ??= new Decryptor(connection, handshake, decryptions, inner);
    const obstacle = this.decryptor ? this.decryptor.obstacle : 'no_key';
    if (obstacle && isPayload) this.fallBack(obstacle);
    return obstacle === undefined;
  }

  private gather(direction: RecordStream, sealed: SealedRecord, chunk: Chunk): void {
    if (!sealed.gather(direction.records, chunk)) {
      this.keepsBytes = true;
      return;
    }
    const failure = this.decryptor!.open(sealed, chunk);
    // The data can be read without the secrets of the handshake.
    if (failure && sealed.isPayload) this.fallBack(failure);
    direction.sealed = undefined;
  }

  /** Turns the connection over to encrypted turns, beginning with the records that are being gathered. */
  private fallBack(reason: FallbackReason): void {
    if (!this.mayDecrypt) return;
    const { payload, decryptions } = this;
    const plaintext = this.decryptor?.plaintext;
    this.mayDecrypt = false;
    this.decryptor = undefined;
    decryptions.counts[reason]++;
    if (plaintext) {
      const isHttp2 = this.connection.session.protocol.name === 'http2';
      plaintext.giveUp();
      // After early data, the opening is still to come.
      if (this.handshake.hasFinished(true)) payload.takeOver(isHttp2);
    }
    for (const direction of [this.client, this.server]) {
      const { sealed } = direction;
      direction.sealed = undefined;
      if (!sealed?.isPayload) continue;
      const { fromClient, length, pieces } = sealed;
      direction.role = this.roleOf(fromClient, length - Record.HeaderLength, pieces[0].firstTime);
      for (const piece of pieces) payload.add(direction.role, piece);
    }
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
