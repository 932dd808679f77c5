import type { Connection } from '../framework/connection';
import type { StreamParser } from '../framework/stream-parser';
import type { Transaction } from '../framework/transaction';
import { MALFORMED, type Message, type StreamExchanges, type StreamFormat } from '../messages';
import { TlsParser } from '../tls/parser';
import { Content, Record } from '../tls/record';
import {
  Encryption,
  encryptionOf,
  Header,
  isMarsHeader,
  Mars,
  OPERATIONS,
  packetLength,
  PacketType,
  Status,
} from './packet';
import { Done, doneStatus, errorNumberIn } from './tokens';
import { WrappedHandshake } from './wrapped-handshake';

/** So much of the start of each packet, and of the end of a reply, is searched for errors. */
const WINDOW = 1024;

function isEncrypted(message: Message): boolean {
  return message.uint8(0) === Content.ApplicationData && message.uint8(1) === 3;
}

/** A session has one request at a time, so its number is the id. Without MARS there is only session 0. */
export class TdsFormat implements StreamFormat {
  readonly longestHead = Header.Length + WINDOW;
  private clientSession = 0;
  private serverSession = 0;
  private latest: Transaction | undefined = undefined;
  /** The last packet of a long reply is taken as two messages, to get at its end. The next is the second. */
  private tailFollows = false;

  constructor(
    private readonly connection: Connection,
    private readonly reopen: () => StreamParser,
  ) {}

  lengthOf(message: Message): number {
    if (!message.fromClient && this.tailFollows) return WINDOW;
    if (isMarsHeader(message)) return Mars.Length;
    if (isEncrypted(message)) return Record.HeaderLength + message.uint16(3);
    const length = packetLength(message, 0);
    if (length === MALFORMED || message.fromClient || !(message.uint8(Header.Status) & Status.EndOfMessage))
      return length;
    return length > WINDOW + Header.Length ? length - WINDOW : length;
  }

  forget(fromClient: boolean): void {
    if (!fromClient) this.tailFollows = false;
    // The rest of the request may have been in there.
    else if (!this.latest?.responded) this.latest?.abandon();
  }

  read(message: Message, exchanges: StreamExchanges): void {
    if (!message.fromClient && this.tailFollows) {
      this.tailFollows = false;
      this.reply(message, 0, true, exchanges);
    } else if (isMarsHeader(message)) this.selectSession(message, exchanges);
    else if (isEncrypted(message)) this.encrypted(message, exchanges);
    else if (message.fromClient) this.request(OPERATIONS.get(message.uint8(0)), exchanges);
    else if (exchanges.find(0)?.operation === 'prelogin') this.preLoginReply(message, exchanges);
    else {
      const isLast = (message.uint8(Header.Status) & Status.EndOfMessage) !== 0;
      this.tailFollows = message.length < message.uint16(Header.PacketLength);
      this.reply(message, Header.Length, isLast && !this.tailFollows, exchanges);
    }
  }

  private selectSession(message: Message, exchanges: StreamExchanges): void {
    const session = message.uint16LE(Mars.Session);
    if (message.fromClient) this.clientSession = session;
    else this.serverSession = session;
    if (message.uint8(Mars.Flags) === Mars.Fin) exchanges.find(session)?.abandon();
  }

  /** The client's login may be the only record. If the server answers with one too, so is all the rest. */
  private encrypted(message: Message, exchanges: StreamExchanges): void {
    if (message.fromClient) this.request('login', exchanges);
    else exchanges.switchAfterMessage(() => new TlsParser(this.connection));
  }

  /** An attention has no operation. It only hastens the reply to the running request. */
  private request(operation: string | undefined, exchanges: StreamExchanges): void {
    if (!operation) return;
    const earlier = exchanges.find(this.clientSession);
    if (earlier && !earlier.responded) return earlier === this.latest ? exchanges.moreOfRequest() : undefined;
    earlier?.abandon();
    this.latest = exchanges.request(this.clientSession, operation);
  }

  private preLoginReply(message: Message, exchanges: StreamExchanges): void {
    exchanges.response(0, 'ok');
    // Or else the first answer was lost, and this is part of the handshake.
    const encryption = message.uint8(0) === PacketType.Reply ? encryptionOf(message) : Encryption.None;
    if (encryption === Encryption.None) return;
    const isLoginOnly = encryption === Encryption.LoginOnly;
    exchanges.switchAfterMessage(() => new WrappedHandshake(this.connection, this.reopen(), isLoginOnly));
  }

  /** The tokens start at `payload`. */
  private reply(message: Message, payload: number, isLast: boolean, exchanges: StreamExchanges): void {
    const id = this.serverSession;
    const request = exchanges.find(id);
    const done = isLast ? doneStatus(message, payload) : 0;
    if (!request) {
      // An attention that crossed the end of its reply is acknowledged on its own.
      if (isLast && !(done & Done.Attention)) this.connection.anomaly('orphan_response');
      return;
    }
    request.errorCode ||= String(errorNumberIn(message, request.responded ? -1 : payload) || '');
    if (!isLast) exchanges.partialResponse(id);
    else if (done & Done.Attention) {
      request.errorCode = '';
      exchanges.response(id, 'cancelled');
    } else if (request.errorCode || done & Done.Errors) exchanges.response(id, 'error', true);
    else exchanges.response(id, 'ok');
  }
}
