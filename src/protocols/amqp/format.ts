import type { Connection } from '../framework/connection';
import { MALFORMED, type Message, type StreamExchanges, type StreamFormat } from '../messages';
import { fail } from '../parsing/message-tools';
import { Turns } from '../inference/turns';
import { Confirms } from './confirms';
import { answers, CLASSES, Frame, FrameType, Method, REQUESTS, wantsReply } from './methods';

const OPENING_LENGTH = 8;
const LARGEST_FRAME = 0x800_0000;
/** About the memory that one channel's confirms take. */
const CHANNEL_BYTES = 128;
const REPLY_SUCCESS = 200;

export function lengthOf(message: Message): number {
  if (message.has(0, 'AMQP')) return OPENING_LENGTH;
  const type = message.uint8(0);
  if (type !== FrameType.Heartbeat && (type < FrameType.Method || type > FrameType.ContentBody))
    return MALFORMED;
  const size = message.uint32(Frame.Size);
  const isSound =
    type === FrameType.Heartbeat
      ? size === 0
      : type === FrameType.ContentBody || (size >= 4 && CLASSES.includes(message.uint16(Frame.Payload)));
  return isSound && size <= LARGEST_FRAME ? size + Frame.Overhead : MALFORMED;
}

/** A channel has one method waiting at a time, whose id is the channel's number, and any number of publications. */
export class AmqpFormat implements StreamFormat {
  /** Enough for three short strings. */
  readonly longestHead = 800;
  readonly lengthOf = lengthOf;
  private readonly confirms = new Map<number, Confirms>();
  /** The channel of the client's latest request, if that is a publication. */
  private publishing = -1;
  /** The channel of the message that answers a get, and how much of its body is to come. */
  private getting = -1;
  private bodyLeft = 0;

  constructor(private readonly connection: Connection) {}

  get keptBytes(): number {
    return this.confirms.size * CHANNEL_BYTES;
  }

  forget(fromClient: boolean): void {
    this.getting = -1;
    // The count of publications is lost, and a channel may have been closed.
    if (fromClient) this.giveUp();
  }

  read(message: Message, exchanges: StreamExchanges): void {
    if (message.has(0, 'AMQP')) return this.opening(message, exchanges);
    const type = message.uint8(0);
    const channel = message.uint16(Frame.Channel);
    if (type === FrameType.Heartbeat) return;
    if (type === FrameType.Method) {
      if (message.fromClient) this.clientMethod(message, channel, exchanges);
      else this.brokerMethod(message, channel, exchanges);
    } else if (message.fromClient) {
      if (channel === this.publishing) exchanges.moreOfRequest();
    } else if (channel === this.getting) this.content(message, channel, exchanges);
  }

  private opening(message: Message, exchanges: StreamExchanges): void {
    // A broker answers with a header of its own if it does not speak the client's version.
    if (!message.fromClient) fail(exchanges, 0, '');
    // Version 1.0 is another protocol under the same name.
    else if (message.has(5, '\x01\0\0')) exchanges.switchAfterMessage(() => new Turns(this.connection));
    else exchanges.request(0, REQUESTS.get(Method.Opening)!.operation);
  }

  private clientMethod(message: Message, channel: number, exchanges: StreamExchanges): void {
    const method = message.uint32(Frame.Payload);
    const request = REQUESTS.get(method);
    this.publishing = -1;
    // A confirm may have crossed the closing of the channel that had this number before.
    if (method === Method.ChannelOpen) this.confirms.delete(channel);
    if (method === Method.ConfirmSelect) this.confirmsOf(channel);
    if (method === Method.Publish) {
      const id = this.confirms.get(channel)?.publish();
      if (id !== undefined && exchanges.request(id, 'publish')) this.publishing = channel;
    } else if (method === Method.ConnectionClose || method === Method.ConnectionCloseOk) {
      this.giveUp();
    } else if (method === Method.ChannelClose || method === Method.ChannelCloseOk) {
      for (const id of this.close(channel)) exchanges.find(id)?.abandon();
    } else if (request && wantsReply(message, request) && !exchanges.find(channel)) {
      exchanges.request(channel, request.operation)!.parserNote = method;
    }
  }

  private brokerMethod(message: Message, channel: number, exchanges: StreamExchanges): void {
    const method = message.uint32(Frame.Payload);
    const waiting = exchanges.find(channel);
    if (method === Method.Ack || method === Method.Nack) this.confirm(message, channel, exchanges);
    else if (method === Method.ChannelClose || method === Method.ConnectionClose) {
      const code = message.uint16(Frame.Arguments);
      for (const id of method === Method.ChannelClose ? this.close(channel) : [...exchanges.byId.keys()]) {
        if (code === REPLY_SUCCESS) exchanges.find(id)?.abandon();
        else if (exchanges.find(id)) fail(exchanges, id, code);
      }
    } else if (!waiting || !answers(method, waiting.parserNote)) return;
    else if (method === Method.GetOk) {
      // Brokers send a message's frames together. If this one does not, the earlier message ends here.
      if (this.getting !== channel && this.getting > 0) exchanges.response(this.getting, 'ok');
      this.getting = channel;
      exchanges.partialResponse(channel);
    } else exchanges.response(channel, method === Method.GetEmpty ? 'miss' : 'ok');
  }

  private content(message: Message, channel: number, exchanges: StreamExchanges): void {
    if (message.uint8(0) === FrameType.ContentHeader) this.bodyLeft = message.uint32(Frame.Payload + 8);
    else this.bodyLeft -= message.uint32(Frame.Size);
    if (this.bodyLeft > 0) return void exchanges.partialResponse(channel);
    exchanges.response(channel, 'ok');
    this.getting = -1;
  }

  private confirm(message: Message, channel: number, exchanges: StreamExchanges): void {
    const confirms = this.confirmsOf(channel);
    const tag = message.uint32(Frame.Arguments + 4);
    const multiple = (message.uint8(Frame.Arguments + 8) & 1) !== 0;
    if (!confirms.hasPublished(tag)) {
      for (const id of confirms.restartAt(tag)) exchanges.find(id)?.abandon();
      return;
    }
    // Tag 0 stands for all.
    for (const id of confirms.confirm(tag === 0 && multiple ? Infinity : tag, multiple)) {
      if (!exchanges.find(id)) continue;
      if (message.uint32(Frame.Payload) === Method.Ack) exchanges.response(id, 'ok');
      else fail(exchanges, id, 'nack');
    }
  }

  private giveUp(): void {
    this.confirms.clear();
    this.connection.abandonAll();
  }

  private confirmsOf(channel: number): Confirms {
    if (!this.confirms.has(channel)) this.confirms.set(channel, new Confirms(channel));
    return this.confirms.get(channel)!;
  }

  /** Returns the ids that may have been waiting on the channel. */
  private close(channel: number): number[] {
    const ids = this.confirms.get(channel)?.restartAt(0) ?? [];
    this.confirms.delete(channel);
    return [channel, ...ids];
  }
}
