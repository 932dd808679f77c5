import type { Connection } from './framework/connection';
import { Classification, type Protocol } from './framework/protocol';
import { MALFORMED, type Message, messageStream, type StreamExchanges, type StreamFormat } from './messages';
import { afterVarint, fail, isPrintable, varintAt } from './parsing/message-tools';
import { Turn } from './inference/thresholds';

const enum Type {
  Connect = 1,
  ConnAck,
  Publish,
  PubAck,
  PubRec,
  PubRel,
  PubComp,
  Subscribe,
  SubAck,
  Unsubscribe,
  UnsubAck,
  PingReq,
  PingResp,
  Disconnect,
  Auth,
}

/** For the requests that have no packet identifier. */
const enum Id {
  Connect = 0x1_0000,
  Ping,
}

const enum Flags {
  Qos = 0x06,
  /** What the types that are acknowledged must carry. */
  Acknowledged = 0x02,
}

const FIRST_ERROR = 0x80;
const ACKNOWLEDGED: ReadonlyMap<Type, string> = new Map([
  [Type.PubRel, 'release'],
  [Type.Subscribe, 'subscribe'],
  [Type.Unsubscribe, 'unsubscribe'],
]);

const typeOf = (message: Message): Type => message.uint8(0) >> 4;
const bodyOf = (message: Message): number => afterVarint(message, 1);

function lengthOf(message: Message): number {
  const type = typeOf(message);
  const flags = message.uint8(0) & 0x0f;
  const hasRightFlags =
    type === Type.Publish
      ? (flags & Flags.Qos) !== Flags.Qos
      : flags === (ACKNOWLEDGED.has(type) ? Flags.Acknowledged : 0);
  if (type < Type.Connect || !hasRightFlags) return MALFORMED;
  const body = bodyOf(message);
  const length = varintAt(message, 1);
  if (type === Type.PingReq || type === Type.PingResp) return length === 0 ? body : MALFORMED;
  if (type < Type.PingReq && length < 2) return MALFORMED;
  // Text passes for a header often enough, but not for a topic's length as well.
  if (type === Type.Publish && message.uint16(body) > Math.min(length - 2, 0x1fff)) return MALFORMED;
  return body + length;
}

function isTopic(message: Message, at: number, shortest: number, end: number = lengthOf(message)): boolean {
  const length = message.uint16(at);
  return length >= shortest && length < 256 && at + 2 + length <= end && isPrintable(message, at + 2, length);
}

/** Its two bytes say little, unless nothing follows them, or a PUBLISH does. */
function isSurelyPing(message: Message): boolean {
  if (message.headLength === 2) return true;
  return message.uint8(2) >> 4 === Type.Publish && isTopic(message, afterVarint(message, 3), 3, Infinity);
}

function recognise(message: Message, hinted: boolean): Classification {
  const length = lengthOf(message);
  if (length === MALFORMED) return Classification.No;
  const body = bodyOf(message);
  switch (typeOf(message)) {
    case Type.Connect:
      return message.has(body, '\0\x04MQTT') || message.has(body, '\0\x06MQIsdp')
        ? Classification.FromClient
        : Classification.No;
    case Type.Publish:
      return isTopic(message, body, hinted ? 0 : 3) ? Classification.FromEither : Classification.No;
    case Type.Subscribe:
    case Type.Unsubscribe:
      // In version 5 the properties come first, and are mostly none.
      return isTopic(message, body + 2, hinted ? 1 : 3) || isTopic(message, body + 3, hinted ? 1 : 3)
        ? Classification.FromClient
        : Classification.No;
    case Type.PingReq:
      return hinted || isSurelyPing(message) ? Classification.FromClient : Classification.No;
    case Type.PingResp:
      return hinted || isSurelyPing(message) ? Classification.FromServer : Classification.No;
    default:
      return hinted && length <= 6 ? Classification.FromEither : Classification.No;
  }
}

/** Times what the broker acknowledges. What it delivers, and the client's acknowledgements, are left out. */
class MqttFormat implements StreamFormat {
  readonly longestHead = 512;
  readonly lengthOf = lengthOf;
  private hasProperties = false;
  private isOver = false;

  constructor(private readonly connection: Connection) {}

  read(message: Message, exchanges: StreamExchanges): void {
    if (message.fromClient) this.fromClient(message, exchanges);
    else if (!this.isOver) this.fromBroker(message, exchanges);
  }

  private fromClient(message: Message, exchanges: StreamExchanges): void {
    const type = typeOf(message);
    const body = bodyOf(message);
    const operation = ACKNOWLEDGED.get(type);
    if (operation) exchanges.request(message.uint16(body), operation);
    else if (type === Type.Publish && message.uint8(0) & Flags.Qos) {
      const id = message.uint16(body + 2 + message.uint16(body));
      if (!message.wasShort) exchanges.request(id, 'publish');
    } else if (type === Type.PingReq) exchanges.request(Id.Ping, 'ping');
    else if (type === Type.Connect) {
      this.hasProperties = message.has(body, '\0\x04MQTT\x05');
      exchanges.request(Id.Connect, 'connect');
    } else if (type === Type.Auth && exchanges.find(Id.Connect)) exchanges.moreOfRequest();
    else if (type === Type.Disconnect) this.goodbye();
  }

  /** What the client has only just asked, it did not mean to wait for. */
  private goodbye(): void {
    const { connection } = this;
    const since = connection.context.clock.now - Turn.Farewell;
    while (connection.newest && connection.newest.requestEnd > since) connection.newest.abandon();
    this.isOver = !connection.newest;
  }

  private fromBroker(message: Message, exchanges: StreamExchanges): void {
    const body = bodyOf(message);
    switch (typeOf(message)) {
      case Type.ConnAck:
        return respond(exchanges, Id.Connect, message.uint8(body + 1));
      case Type.PingResp:
        return respond(exchanges, Id.Ping, 0);
      case Type.PubAck:
      case Type.PubRec:
      case Type.PubComp:
        return respond(exchanges, message.uint16(body), firstError(message, body + 2, body + 3));
      case Type.SubAck:
      case Type.UnsubAck: {
        const properties = body + 2;
        const codes = this.hasProperties
          ? afterVarint(message, properties) + varintAt(message, properties)
          : properties;
        return respond(exchanges, message.uint16(body), firstError(message, codes, message.headLength));
      }
      case Type.Disconnect: {
        const error = firstError(message, body, body + 1);
        if (error === 0) return this.connection.abandonAll();
        for (const id of exchanges.byId.keys()) fail(exchanges, id, error);
        return;
      }
      case Type.PingReq:
        // Only clients ping. A PUBLISH that was joined midway has left the roles wrong, so start again.
        return this.connection.upgrade();
    }
  }
}

function firstError(message: Message, from: number, to: number): number {
  for (let at = from; at < to; at++) if (message.uint8(at) >= FIRST_ERROR) return message.uint8(at);
  return 0;
}

function respond(exchanges: StreamExchanges, id: number, error: number): void {
  if (error === 0) exchanges.response(id, 'ok');
  else fail(exchanges, id, error);
}

/** MQTT 3.1, 3.1.1 and 5. */
export const mqtt: Protocol = {
  name: 'mqtt',
  tcp: [1883],
  tlsPorts: [8883],
  isUnpaired: true,
  stream: messageStream(recognise, (connection) => new MqttFormat(connection)),
};
