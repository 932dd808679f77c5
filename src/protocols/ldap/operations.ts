// LDAP's messages (RFC 4511). Each function takes the position at which one begins.
import { Classification } from '../framework/protocol';
import { Requested } from '../../records/timing';
import { Doubt, type Transaction } from '../framework/transaction';
import { type Exchanges, type Message, ResultCodes } from '../messages';
import { contentOf, endOf, integerOf, Tag } from '../messages/ber';

const enum Operation {
  Unbind = 0x42,
  Abandon = 0x50,
  Search = 0x63,
}

interface Kind {
  /** The tag that its content starts with, where that is fixed. */
  readonly opensWith?: number;
  /** Only requests have one. */
  readonly name?: string;
}

const RESULT: Kind = { opensWith: Tag.Enumerated };
const PARTIAL_RESULT: Kind = { opensWith: Tag.OctetString };

const KINDS = new Map<number, Kind>([
  [0x60, { name: 'bind', opensWith: Tag.Integer }],
  [Operation.Unbind, { name: 'unbind' }],
  [Operation.Search, { name: 'search', opensWith: Tag.OctetString }],
  [0x66, { name: 'modify', opensWith: Tag.OctetString }],
  [0x68, { name: 'add', opensWith: Tag.OctetString }],
  [0x4a, { name: 'delete' }],
  [0x6c, { name: 'rename', opensWith: Tag.OctetString }],
  [0x6e, { name: 'compare', opensWith: Tag.OctetString }],
  [Operation.Abandon, { name: 'abandon' }],
  [0x77, { name: 'extended', opensWith: 0x80 }],
  ...[0x61, 0x65, 0x67, 0x69, 0x6b, 0x6d, 0x6f, 0x78].map((tag) => [tag, RESULT] as const),
  // An entry, a reference, and an intermediate response.
  [0x64, PARTIAL_RESULT],
  [0x73, PARTIAL_RESULT],
  [0x79, {}],
]);

const RESULTS = new ResultCodes({
  ok: { success: 0, compareFalse: 5, compareTrue: 6 },
  continue: { referral: 10, saslBindInProgress: 14 },
  not_found: { noSuchAttribute: 16, noSuchObject: 32 },
  denied: {
    strongerAuthRequired: 8,
    confidentialityRequired: 13,
    inappropriateAuthentication: 48,
    invalidCredentials: 49,
    insufficientAccessRights: 50,
  },
  client_error: {
    // Active Directory's answer to a search without a bind.
    operationsError: 1,
    protocolError: 2,
    timeLimitExceeded: 3,
    sizeLimitExceeded: 4,
    adminLimitExceeded: 11,
    constraintViolation: 19,
    invalidDNSyntax: 34,
    unwillingToPerform: 53,
    objectClassViolation: 65,
    entryAlreadyExists: 68,
    canceled: 118,
  },
  server_error: { busy: 51, unavailable: 52, loopDetect: 54, other: 80 },
});

const LONGEST_MESSAGE = 2 ** 28;
/** The id of a message that answers nothing, such as a notice of disconnection. */
const UNSOLICITED = 0;
const START_TLS = '\x80\x161.3.6.1.4.1.1466.20037';
/** The controls for a persistent search and for Active Directory's change notification. */
const PERSISTENT_CONTROLS = ['\x172.16.840.1.113730.3.4.3', '\x161.2.840.113556.1.4.528'];
const SYNC_CONTROL = '\x181.3.6.1.4.1.4203.1.9.1.1';
/** The mode of a sync control that outlasts the refresh. */
const REFRESH_AND_PERSIST = '\x0a\x01\x03';

function operationAt(message: Message, start: number): number {
  return endOf(message, contentOf(message, start));
}

export function idOf(message: Message, start: number): number {
  return integerOf(message, contentOf(message, start));
}

export function senderOf(message: Message, start: number): Classification {
  if (message.uint8(start) !== Tag.Sequence) return Classification.No;
  const end = endOf(message, start);
  if (end > LONGEST_MESSAGE || message.uint8(contentOf(message, start)) !== Tag.Integer)
    return Classification.No;
  if (idOf(message, start) === Infinity) return Classification.No;
  const operation = operationAt(message, start);
  const kind = operation < end ? KINDS.get(message.uint8(operation)) : undefined;
  if (!kind || endOf(message, operation) > end) return Classification.No;
  if (kind.opensWith !== undefined && message.uint8(contentOf(message, operation)) !== kind.opensWith)
    return Classification.No;
  return kind.name ? Classification.FromClient : Classification.FromServer;
}

export function isUnbind(message: Message, start: number): boolean {
  return message.uint8(operationAt(message, start)) === Operation.Unbind;
}

export function isStartTls(message: Message, start: number): boolean {
  return message.has(contentOf(message, operationAt(message, start)), START_TLS);
}

/** The client no longer wants an answer. A persistent search ends in no other way. */
export function leave(request: Transaction): void {
  if (request.responded && request.requested !== Requested.Nothing) request.finish();
  else request.abandon();
}

function notePersistence(search: Transaction, message: Message, from: number, to: number): void {
  if (to > message.headLength) search.doubt(Doubt.Pairing);
  const controls = message.text(from, to);
  const sync = controls.indexOf(SYNC_CONTROL);
  const persists = sync >= 0 && controls.includes(REFRESH_AND_PERSIST, sync);
  if (persists || PERSISTENT_CONTROLS.some((control) => controls.includes(control)))
    search.requested = Requested.LongPoll;
}

/** For a message that `senderOf` has accepted. Returns the transaction that it begins or ends. */
export function readOperation(
  message: Message,
  start: number,
  exchanges: Exchanges,
): Transaction | undefined {
  const id = idOf(message, start);
  const operation = operationAt(message, start);
  const tag: Operation = message.uint8(operation);
  const kind = KINDS.get(tag);
  if (!kind || id === UNSOLICITED || tag === Operation.Unbind) return undefined;
  if ((kind.name !== undefined) !== message.fromClient) return undefined;
  if (kind === RESULT)
    return RESULTS.respond(exchanges, id, integerOf(message, contentOf(message, operation)));
  if (tag === Operation.Abandon) {
    const abandoned = exchanges.find(integerOf(message, operation));
    if (abandoned) leave(abandoned);
  } else if (kind.name) {
    const request = exchanges.request(id, kind.name);
    const controls = endOf(message, operation);
    const end = endOf(message, start);
    if (request && tag === Operation.Search && controls < end)
      notePersistence(request, message, controls, end);
    return request;
  } else if (exchanges.find(id)) exchanges.partialResponse(id)!.status = 'ok';
  return undefined;
}
