import type { Connection } from '../framework/connection';
import { Classification, type Protocol } from '../framework/protocol';
import {
  type Exchanges,
  IN_ORDER,
  MALFORMED,
  type Message,
  messageDatagrams,
  messageStream,
  type StreamExchanges,
  type StreamFormat,
} from '../messages';
import * as binary from './binary';
import * as text from './text';

/** What comes before a message in UDP. */
const enum Frame {
  Id = 0,
  Sequence = 2,
  Datagrams = 4,
  Reserved = 6,
  Length = 8,
}

/** The digest of a meta command. */
const META = 1;

function recognise(message: Message, hinted: boolean, at: number = 0): Classification {
  return (binary.isBinary(message, at) ? binary : text).recognise(message, at, hinted);
}

class MemcachedFormat implements StreamFormat {
  /** Only a get of many keys has a longer line. */
  readonly longestHead = 400;
  /** The client's next bytes go on with such a line. */
  private inLongLine = false;
  /** A quiet command may yet be answered, and its reply would look like that to any other meta command. */
  private afterQuiet = false;
  private askedSinceLoss = true;

  constructor(private readonly connection: Connection) {}

  lengthOf(message: Message): number {
    const continues = message.fromClient && this.inLongLine;
    if (!continues && binary.isBinary(message, 0)) return binary.lengthOf(message, 0);
    const end = text.lineEndOf(message, 0);
    if (end === message.headLength) return message.fromClient ? end : MALFORMED;
    if (continues) return end + 1;
    const words = text.wordsOf(message, 0);
    const isSound = message.fromClient ? /^\w*$/.test(words[0]) : text.statusOf(words) !== undefined;
    return isSound ? end + 1 + text.dataLength(words) : MALFORMED;
  }

  forget(fromClient: boolean): void {
    if (fromClient) this.inLongLine = false;
    else this.askedSinceLoss = false;
  }

  /** The values of all replies look alike, so only a new turn shows where one begins. */
  resumes(message: Message): boolean {
    return (message.fromClient || this.askedSinceLoss) && recognise(message, true) !== Classification.No;
  }

  read(message: Message, exchanges: StreamExchanges): void {
    this.askedSinceLoss ||= message.fromClient;
    const continues = message.fromClient && this.inLongLine;
    if (!continues && binary.isBinary(message, 0)) return binary.read(message, 0, IN_ORDER, exchanges);
    if (!message.fromClient) return this.reply(text.wordsOf(message, 0), exchanges);
    this.inLongLine = text.lineEndOf(message, 0) === message.headLength;
    if (continues) exchanges.moreOfRequest();
    else this.command(text.wordsOf(message, 0), exchanges);
  }

  private command(words: string[], exchanges: Exchanges): void {
    this.afterQuiet ||= text.isQuiet(words);
    if (text.isUnanswered(words) || (this.afterQuiet && text.isMeta(words))) return;
    // Whatever the quiet commands have to say comes before this one's reply.
    this.afterQuiet = false;
    const request = exchanges.request(IN_ORDER, text.operationOf(words));
    if (request && text.isMeta(words)) request.parserNote = META;
  }

  private reply(words: string[], exchanges: Exchanges): void {
    const { queue } = this.connection;
    const due = queue.peek();
    const isForQuiet = text.isMeta(words)
      ? queue.length === 0 || (due !== undefined && due.parserNote !== META)
      : due?.operation === 'noop' && text.statusOf(words) === 'error' && words[0] !== 'ERROR';
    if (!isForQuiet) text.respond(words, IN_ORDER, exchanges);
  }
}

function recogniseDatagram(message: Message, hinted: boolean): Classification {
  const sequence = message.uint16(Frame.Sequence);
  if (message.uint16(Frame.Reserved) !== 0 || sequence >= message.uint16(Frame.Datagrams))
    return Classification.No;
  const sender = sequence === 0 ? recognise(message, hinted, Frame.Length) : Classification.No;
  // The later datagrams of a reply start anywhere, and a counter's value is a bare number.
  return sender === Classification.No && hinted ? Classification.FromEither : sender;
}

/** A datagram counts as one request, whose status is in the first datagram of the reply. */
function readDatagram(message: Message, exchanges: Exchanges): void {
  const id = message.uint16(Frame.Id);
  const datagrams = message.uint16(Frame.Datagrams);
  if (datagrams > 1) {
    if (message.fromClient) return;
    if (message.uint16(Frame.Sequence) < datagrams - 1) exchanges.partialResponse(id);
    else exchanges.response(id, 'ok');
    return;
  }
  if (binary.isBinary(message, Frame.Length)) return binary.read(message, Frame.Length, id, exchanges);
  const words = text.wordsOf(message, Frame.Length);
  if (message.fromClient) {
    if (!text.isUnanswered(words) && !text.isQuiet(words)) exchanges.request(id, text.operationOf(words));
  } else if (text.statusOf(words) === 'partial') exchanges.response(id, 'ok');
  else text.respond(words, id, exchanges);
}

export const memcached: Protocol = {
  name: 'memcached',
  tcp: [11211],
  udp: [11211],
  dbSystem: 'memcached',
  stream: messageStream(recognise, (connection) => new MemcachedFormat(connection)),
  datagrams: messageDatagrams(recogniseDatagram, readDatagram),
};
