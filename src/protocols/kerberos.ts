// The exchanges with a key distribution centre, of RFC 4120. They have no id.
import { Classification, type Protocol } from './framework/protocol';
import {
  type Exchanges,
  IN_ORDER,
  MALFORMED,
  type Message,
  messageDatagrams,
  messageStream,
  ResultCodes,
  type StreamFormat,
} from './messages';
import { contentOf, endOf, integerOf, Tag } from './messages/ber';

const enum Type {
  AsRequest = 10,
  TgsRequest = 12,
  TgsReply = 13,
  Error = 30,
}

/** A message's tag is this plus its type. */
const APPLICATION = 0x60;
const VERSION = 5;
const ERROR_CODE_FIELD = Tag.Field + 6;
/** Over TCP, each message follows its length. */
const PREFIX = 4;

const RESULTS = new ResultCodes({
  ok: { KDC_ERR_NONE: 0 },
  continue: {
    KDC_ERR_PREAUTH_REQUIRED: 25,
    KRB_ERR_RESPONSE_TOO_BIG: 52,
    KDC_ERR_WRONG_REALM: 68,
    KDC_ERR_MORE_PREAUTH_DATA_REQUIRED: 91,
  },
  not_found: { KDC_ERR_C_PRINCIPAL_UNKNOWN: 6, KDC_ERR_S_PRINCIPAL_UNKNOWN: 7 },
  denied: {
    KDC_ERR_NAME_EXP: 1,
    KDC_ERR_SERVICE_EXP: 2,
    KDC_ERR_POLICY: 12,
    KDC_ERR_CLIENT_REVOKED: 18,
    KDC_ERR_KEY_EXPIRED: 23,
    KDC_ERR_PREAUTH_FAILED: 24,
    KRB_AP_ERR_BAD_INTEGRITY: 31,
    KRB_AP_ERR_TKT_EXPIRED: 32,
  },
  client_error: { KDC_ERR_BADOPTION: 13, KDC_ERR_ETYPE_NOSUPP: 14, KRB_AP_ERR_SKEW: 37 },
  server_error: { KDC_ERR_SVC_UNAVAILABLE: 29, KRB_ERR_GENERIC: 60 },
});

function isRequest(type: Type): boolean {
  return type === Type.AsRequest || type === Type.TgsRequest;
}

function firstField(message: Message, start: number): number {
  return contentOf(message, contentOf(message, start));
}

function isField(message: Message, at: number, number: number, value: number): boolean {
  return message.uint8(at) === Tag.Field + number && integerOf(message, contentOf(message, at)) === value;
}

/** A message opens with its version and its type again, as fields 1 and 2 of a request or 0 and 1 of a reply. */
function senderOf(message: Message, start: number, end: number): Classification {
  const type: Type = message.uint8(start) - APPLICATION;
  if ((type < Type.AsRequest || type > Type.TgsReply) && type !== Type.Error) return Classification.No;
  if (endOf(message, start) !== end || message.uint8(contentOf(message, start)) !== Tag.Sequence)
    return Classification.No;
  const version = firstField(message, start);
  const number = isRequest(type) ? 1 : 0;
  if (
    !isField(message, version, number, VERSION) ||
    !isField(message, endOf(message, version), number + 1, type)
  )
    return Classification.No;
  return isRequest(type) ? Classification.FromClient : Classification.FromServer;
}

function errorCodeOf(message: Message, start: number): number {
  let field = firstField(message, start);
  while (field < message.headLength && message.uint8(field) !== ERROR_CODE_FIELD)
    field = endOf(message, field);
  return integerOf(message, contentOf(message, field));
}

function read(message: Message, start: number, exchanges: Exchanges): void {
  const type: Type = message.uint8(start) - APPLICATION;
  if (isRequest(type) !== message.fromClient) return;
  if (isRequest(type))
    exchanges.request(IN_ORDER, type === Type.AsRequest ? 'AS' : 'TGS', message.hash(0, message.headLength));
  else RESULTS.respond(exchanges, IN_ORDER, type === Type.Error ? errorCodeOf(message, start) : 0);
}

function senderOverTcp(message: Message): Classification {
  return message.uint8(0) === 0 ? senderOf(message, PREFIX, PREFIX + message.uint32(0)) : Classification.No;
}

const OVER_TCP: StreamFormat = {
  longestHead: 128,
  lengthOf: (message) =>
    senderOverTcp(message) === Classification.No ? MALFORMED : PREFIX + message.uint32(0),
  read: (message, exchanges) => read(message, PREFIX, exchanges),
};

export const kerberos: Protocol = {
  name: 'kerberos',
  tcp: [88],
  udp: [88],
  stream: messageStream(senderOverTcp, () => OVER_TCP),
  datagrams: messageDatagrams(
    (message) => senderOf(message, 0, message.length),
    (message, exchanges) => read(message, 0, exchanges),
  ),
};
