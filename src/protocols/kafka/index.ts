import { Classification, type Protocol } from '../framework/protocol';
import { Requested } from '../../records/timing';
import type { Transaction } from '../framework/transaction';
import { MALFORMED, type Message, messageStream, type StreamExchanges, type StreamFormat } from '../messages';
import { fail, isPrintable } from '../parsing/message-tools';
import { ApiKey, APIS, ROUTINE_ERRORS } from './apis';
import { Fields } from './fields';

const enum Request {
  Key = 4,
  Version = 6,
  CorrelationId = 8,
  ClientId = 12,
}

const enum Response {
  CorrelationId = 4,
  Body = 8,
}

const LARGEST_SIZE = 0x4000_0000;
const HIGHEST_VERSION = 31;
const LONGEST_CLIENT_ID = 1024;
/** Clients count their requests up, so the response to one that was given up has an id this near the latest. */
const MOST_ID_LAG = 1024;

const NULL_STRING = 0xffff;
const UUID_LENGTH = 16;

/** The length of a request's client id, or -1 if this is no request. */
function clientIdLength(message: Message): number {
  if (message.uint8(0) >= LARGEST_SIZE >> 24) return -1;
  const size = message.uint32(0);
  if (size < Request.ClientId - 2 || message.uint16(Request.Key) > ApiKey.Highest) return -1;
  if (message.uint16(Request.Version) > HIGHEST_VERSION) return -1;
  const length = message.uint16(Request.ClientId);
  if (length === NULL_STRING) return 0;
  return length <= Math.min(LONGEST_CLIENT_ID, size - Request.ClientId + 2) ? length : -1;
}

/** A response is only a size and a number, so it takes a request. */
function recognise(message: Message, hinted: boolean): Classification {
  const length = clientIdLength(message);
  const isVouchedFor = hinted && message.fromClient;
  return length >= (isVouchedFor ? 0 : 3) && isPrintable(message, Request.ClientId + 2, length)
    ? Classification.FromClient
    : Classification.No;
}

function fieldsOf(message: Message, at: number, key: number, version: number): Fields {
  return new Fields(message, at, version >= (APIS.get(key)?.flexible ?? Infinity));
}

function asksForAcks(body: Fields, version: number): boolean {
  if (version >= 3) body.skipString(); // The transactional id.
  return body.int16() !== 0;
}

function asksToWait(body: Fields, key: number, version: number): boolean {
  if (key !== ApiKey.Fetch)
    return key === ApiKey.JoinGroup || key === ApiKey.SyncGroup || key === ApiKey.ShareFetch;
  if (version < 15) body.skip(4); // The replica.
  const [maxWait, minBytes] = [body.int32(), body.int32()];
  return maxWait > 0 && minBytes > 0;
}

function errorOf(message: Message, key: number, version: number): number {
  const { error, latest = -1, throttled = Infinity, topicIds = Infinity } = APIS.get(key) ?? {};
  if (version > latest) return 0;
  const body = fieldsOf(message, Response.Body, key, version);
  if (version >= throttled) body.skip(4);
  if (error === 'first') return body.int16();
  if (key === ApiKey.Fetch && version >= 7) {
    const sessionError = body.int16();
    if (sessionError !== 0) return sessionError;
    body.skip(4);
  }
  if (body.count() <= 0) return 0;
  if (version >= topicIds) body.skip(UUID_LENGTH);
  else body.skipString();
  if (body.count() <= 0) return 0;
  body.skip(4); // The partition.
  return body.int16();
}

class KafkaFormat implements StreamFormat {
  readonly longestHead = 512;
  private open: ReadonlyMap<number, Transaction> | undefined = undefined;
  private latestId = NaN;
  /** The latest request that the broker may hold. It takes a connection's requests one at a time. */
  private held: Transaction | undefined = undefined;
  /** The requests up to this id have waited behind one that was not seen, and may have been held. */
  private behindUnseen = -1;

  lengthOf(message: Message): number {
    const isSound = message.fromClient ? clientIdLength(message) >= 0 : this.isResponse(message);
    return isSound ? 4 + message.uint32(0) : MALFORMED;
  }

  resumes(message: Message): boolean {
    if (message.fromClient) return recognise(message, true) === Classification.FromClient;
    return this.isResponse(message) && this.open?.has(message.uint32(Response.CorrelationId)) === true;
  }

  read(message: Message, exchanges: StreamExchanges): void {
    this.open = exchanges.byId;
    if (message.fromClient) this.request(message, exchanges);
    else this.response(message, exchanges);
  }

  private isResponse(message: Message): boolean {
    const size = message.uint32(0);
    if (size < 4 || size >= LARGEST_SIZE) return false;
    const id = message.uint32(Response.CorrelationId);
    return Math.abs(this.latestId - id) < MOST_ID_LAG || this.open?.has(id) === true;
  }

  private request(message: Message, exchanges: StreamExchanges): void {
    const key = message.uint16(Request.Key);
    const version = message.uint16(Request.Version);
    const body = fieldsOf(message, Request.ClientId + 2 + clientIdLength(message), key, version);
    this.latestId = message.uint32(Request.CorrelationId);
    if (key === ApiKey.Produce && !asksForAcks(body, version)) return;
    const request = exchanges.request(this.latestId, APIS.get(key)?.operation ?? 'other');
    if (!request) return;
    request.parserNote = (key << 16) | version;
    if (asksToWait(body, key, version)) this.held = request;
    if (this.held?.running) request.requested = Requested.LongPoll;
  }

  private response(message: Message, exchanges: StreamExchanges): void {
    const id = message.uint32(Response.CorrelationId);
    const request = exchanges.find(id);
    if (!request) this.behindUnseen = this.latestId;
    else if (id <= this.behindUnseen) request.requested = Requested.LongPoll;
    else this.behindUnseen = -1;
    const error = request ? errorOf(message, request.parserNote >> 16, request.parserNote & 0xffff) : 0;
    if (error === 0) exchanges.response(id, 'ok');
    else if (ROUTINE_ERRORS.has(error)) exchanges.response(id, 'retry');
    else fail(exchanges, id, error);
  }
}

export const kafka: Protocol = {
  name: 'kafka',
  tcp: [9092],
  tlsPorts: [9093],
  isUnpaired: true,
  stream: messageStream(recognise, () => new KafkaFormat()),
};
