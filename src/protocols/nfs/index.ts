import type { Connection } from '../framework/connection';
import { Classification, type Protocol } from '../framework/protocol';
import type { Transaction } from '../framework/transaction';
import {
  type Exchanges,
  MALFORMED,
  type Message,
  messageDatagrams,
  messageStream,
  type StreamExchanges,
  type StreamFormat,
} from '../messages';
import { TlsParser } from '../tls/parser';
import { endReply, isNfsCall, readCall, resultCodeOf } from './procedures';
import { isCall, isReply, startsTls } from './rpc';

/** Over TCP a message is sent as fragments, each after a mark with its length. */
const enum Mark {
  Length = 4,
  /** In its first byte. The rest of that byte is zero, as no fragment has 16 MiB. */
  LastFragment = 0x80,
}

/** A reply does not name its program, so only the port can vouch for it. One from the client is to a callback. */
function senderOf(message: Message, start: number, hinted: boolean): Classification {
  if (isCall(message, start))
    return isNfsCall(message, start) ? Classification.FromClient : Classification.No;
  return hinted && !message.fromClient && isReply(message, start)
    ? Classification.FromServer
    : Classification.No;
}

function isMark(message: Message): boolean {
  return (message.uint8(0) & ~Mark.LastFragment) === 0;
}

class NfsFragments implements StreamFormat {
  /** Room for the longest credential and file handle. */
  readonly longestHead = 768;
  /** The server's and the client's: whether the next fragment goes on with a message. */
  private readonly continues = [false, false];
  private call: Transaction | undefined = undefined;
  private reply: { readonly id: number; readonly code: number } | undefined = undefined;

  constructor(private readonly connection: Connection) {}

  lengthOf(message: Message): number {
    const isSound =
      isMark(message) &&
      (this.continues[Number(message.fromClient)] ||
        isCall(message, Mark.Length) ||
        isReply(message, Mark.Length));
    return isSound ? Mark.Length + (message.uint32(0) & 0xffffff) : MALFORMED;
  }

  read(message: Message, exchanges: StreamExchanges): void {
    const side = Number(message.fromClient);
    const isFirst = !this.continues[side];
    const isLast = message.uint8(0) === Mark.LastFragment;
    this.continues[side] = !isLast;
    if (message.fromClient) this.clientFragment(message, exchanges, isFirst);
    else this.serverFragment(message, exchanges, isFirst, isLast);
  }

  forget(fromClient: boolean): void {
    // The time of the call's last fragment is not known.
    if (fromClient && this.continues[Number(fromClient)]) this.call?.abandon();
    this.continues[Number(fromClient)] = false;
  }

  private clientFragment(message: Message, exchanges: StreamExchanges, isFirst: boolean): void {
    if (isFirst) {
      const isOurs = isCall(message, Mark.Length) && isNfsCall(message, Mark.Length);
      this.call = isOurs ? readCall(message, Mark.Length, exchanges) : undefined;
    } else if (this.call) exchanges.moreOfRequest();
  }

  /** A call from the server is a callback, which pairs with nothing. */
  private serverFragment(
    message: Message,
    exchanges: StreamExchanges,
    isFirst: boolean,
    isLast: boolean,
  ): void {
    if (isFirst) {
      this.reply = isReply(message, Mark.Length)
        ? { id: message.uint32(Mark.Length), code: resultCodeOf(message, Mark.Length, exchanges) }
        : undefined;
      if (this.reply && startsTls(message, Mark.Length))
        exchanges.switchAfterMessage(() => new TlsParser(this.connection));
    }
    const { reply } = this;
    if (reply && isLast) endReply(exchanges, reply.id, reply.code);
    else if (reply && exchanges.find(reply.id)) exchanges.partialResponse(reply.id);
  }
}

function readDatagram(message: Message, exchanges: Exchanges): void {
  if (message.fromClient) readCall(message, 0, exchanges);
  else endReply(exchanges, message.uint32(0), resultCodeOf(message, 0, exchanges));
}

export const nfs: Protocol = {
  name: 'nfs',
  tcp: [2049],
  udp: [2049],
  stream: messageStream(
    (message, hinted) => (isMark(message) ? senderOf(message, Mark.Length, hinted) : Classification.No),
    (connection) => new NfsFragments(connection),
  ),
  datagrams: messageDatagrams((message, hinted) => senderOf(message, 0, hinted), readDatagram),
};
