import type { Connection } from '../framework/connection';
import { Requested } from '../../records/timing';
import { Doubt, type Transaction } from '../framework/transaction';
import type { Message, StreamExchanges, StreamFormat } from '../messages';
import { Inflater } from '../parsing/inflater';
import { fail } from '../parsing/message-tools';
import { Value } from './bson';
import { decompressed } from './compression';
import { Header, lengthOf, OpCode } from './header';
import { TailingCursors } from './tailing-cursors';

const enum Flag {
  /** Of OP_MSG: no reply is wanted, or another reply follows unasked. */
  MoreToCome = 0x02,
  /** Of OP_REPLY: the cursor was not found, or the query failed. */
  Failures = 0x03,
}

const enum Position {
  FirstSection = 20,
  Collection = 20,
  ReplyDocument = 36,
}

const DOCUMENT_SEQUENCE = 1;
/** The digest of a query from before commands. Its reply is the user's own documents, which may have any field. */
const LEGACY_READ = 1;
/** What a waiting getMore gets when its own client closes the cursor. */
const CURSOR_KILLED = 237;

const OPERATIONS: ReadonlyMap<string, string> = new Map([
  ...'hello find getMore insert update delete findAndModify aggregate commitTransaction'
    .split(' ')
    .map((command) => [command.toLowerCase(), command] as const),
  ['ismaster', 'hello'],
  ['saslstart', 'login'],
  ['saslcontinue', 'login'],
  ['authenticate', 'login'],
  // The names of the document sequences that may come before their command.
  ['documents', 'insert'],
  ['updates', 'update'],
  ['deletes', 'delete'],
]);

/** The first section of an OP_MSG. A sequence has no type byte before its name, and is good only for `firstName`. */
function bodyOf(message: Message): Value {
  const isSequence = message.uint8(Position.FirstSection) === DOCUMENT_SEQUENCE;
  return new Value(message, Position.FirstSection + (isSequence ? 0 : 1));
}

/** The command in an OP_QUERY, unless it is a plain query. */
function legacyCommandOf(message: Message): Value | undefined {
  const nameEnd = message.indexOf(0, Position.Collection);
  if (!message.has(nameEnd - 5, '.$cmd')) return undefined;
  const query = new Value(message, nameEnd + 9);
  return query.get('$query') ?? query;
}

function opensTailingCursor(command: Value): boolean {
  return (
    command.get('awaitData')?.isZero === false ||
    command.get('pipeline')?.get('0')?.firstName === '$changeStream'
  );
}

function codeOf(error: Value): number {
  return error.get('code')?.int32 ?? 0;
}

/** The error's code, or undefined if all went well. A reply too long to show its `ok` is no error. */
function errorOf(reply: Value): number | undefined {
  if (reply.get('ok')?.isZero) return codeOf(reply);
  const error = reply.get('writeErrors')?.get('0') ?? reply.get('writeConcernError');
  return error && codeOf(error);
}

export class MongodbFormat implements StreamFormat {
  readonly longestHead = 1024;
  readonly lengthOf = lengthOf;
  private readonly tailing: TailingCursors;
  /** The request that opens a tailing cursor, until the cursor's id is known. */
  private opening: Transaction | undefined = undefined;
  /** The server's next message follows the last one unasked. */
  private moreToCome = false;

  constructor(private readonly connection: Connection) {
    this.tailing = connection.context.shared(TailingCursors);
  }

  read(outer: Message, exchanges: StreamExchanges): void {
    const isCompressed = outer.uint32LE(Header.OpCode) === OpCode.Compressed;
    const message = isCompressed ? decompressed(outer, this.connection.context.shared(Inflater)) : outer;
    if (!outer.fromClient) return this.reply(message ?? outer, exchanges);
    if (message) return this.request(message, exchanges);
    // It may want no reply, or ask for a wait.
    const request = exchanges.request(outer.uint32LE(Header.RequestId), 'other');
    if (request) request.doubt(Doubt.Pairing);
  }

  private request(message: Message, exchanges: StreamExchanges): void {
    const id = message.uint32LE(Header.RequestId);
    const opCode = message.uint32LE(Header.OpCode);
    if (opCode === OpCode.Msg) {
      if (!(message.uint8(Header.Flags) & Flag.MoreToCome)) this.command(id, bodyOf(message), exchanges);
    } else if (opCode === OpCode.Query || opCode === OpCode.GetMore) {
      const command = opCode === OpCode.Query ? legacyCommandOf(message) : undefined;
      if (command) return this.command(id, command, exchanges);
      const request = exchanges.request(id, opCode === OpCode.Query ? 'find' : 'getMore');
      if (!request) return;
      request.parserNote = LEGACY_READ;
      // Which of these cursors are tailing is not followed.
      if (opCode === OpCode.GetMore) request.doubt(Doubt.Pairing);
    }
  }

  private command(id: number, command: Value, exchanges: StreamExchanges): void {
    const operation = OPERATIONS.get(command.firstName.toLowerCase()) ?? 'other';
    const request = exchanges.request(id, operation);
    if (!request) return;
    if (operation === 'find' || operation === 'aggregate') {
      this.opening = opensTailingCursor(command) ? request : undefined;
    }
    const isAwaitedHello = operation === 'hello' && command.fields.has('maxAwaitTimeMS');
    if (isAwaitedHello || (operation === 'getMore' && this.waits(command)))
      request.requested = Requested.LongPoll;
  }

  /** Only a cursor that waits may be given a time. One whose id lay behind a long first batch is the next to be used. */
  private waits(getMore: Value): boolean {
    const cursor = getMore.get('getMore')?.int32 ?? 0;
    const waits = this.opening !== undefined || getMore.fields.has('maxTimeMS') || this.tailing.has(cursor);
    if (waits) this.tailing.add(cursor);
    this.opening = undefined;
    return waits;
  }

  private reply(message: Message, exchanges: StreamExchanges): void {
    const id = message.uint32LE(Header.ResponseTo);
    const opCode = message.uint32LE(Header.OpCode);
    const flags = message.uint8(Header.Flags);
    const wasUnasked = this.moreToCome;
    this.moreToCome = opCode === OpCode.Msg && (flags & Flag.MoreToCome) !== 0;
    const request = exchanges.find(id);
    if (wasUnasked || (this.moreToCome && !request)) return;
    if (!request || opCode === OpCode.Compressed) return void exchanges.response(id, '');
    const reply = opCode === OpCode.Msg ? bodyOf(message) : new Value(message, Position.ReplyDocument);
    const isLegacyRead = request.parserNote === LEGACY_READ;
    if (isLegacyRead && !(flags & Flag.Failures)) return void exchanges.response(id, 'ok');
    const error = isLegacyRead ? codeOf(reply) : errorOf(reply);
    if (error !== undefined && error !== CURSOR_KILLED) return fail(exchanges, id, error || '');
    this.noteCursor(request, reply.get('cursor'));
    exchanges.response(id, 'ok');
  }

  private noteCursor(request: Transaction, cursor: Value | undefined): void {
    const id = cursor?.get('id');
    const batch = cursor?.get('nextBatch');
    // These show a cursor that was opened before the capture: it stays open with nothing to give, or gives changes.
    const isTailing = batch?.isEmpty
      ? id?.isZero === false
      : batch?.get('0')?.get('_id')?.firstName === '_data';
    if (isTailing) request.requested = Requested.LongPoll;
    if (!id) return;
    if (isTailing || request === this.opening) this.tailing.add(id.int32);
    if (request === this.opening) this.opening = undefined;
  }
}
