// The binary protocol. Each function takes the position at which the message starts.
import { Classification } from '../framework/protocol';
import { type Exchanges, MALFORMED, type Message } from '../messages';
import { fail } from '../parsing/message-tools';

const enum Header {
  Opcode = 1,
  KeyLength = 2,
  ExtrasLength = 4,
  DataType = 5,
  Status = 6,
  BodyLength = 8,
  Length = 24,
}

const enum Magic {
  Request = 0x80,
  Response = 0x81,
}

const enum Opcode {
  Stat = 0x10,
  Last = 0x24,
}

const LONGEST_KEY = 250;
const LONGEST_BODY = 0x4000_0000;

/** Those that are always answered. The others are quiet, or say goodbye. */
const OPERATIONS: ReadonlyMap<number, string> = new Map(
  Object.entries({
    get: [0x00, 0x0c, 0x1d, 0x23],
    set: [0x01, 0x02, 0x03, 0x0e, 0x0f],
    delete: [0x04],
    incr: [0x05, 0x06],
    touch: [0x1c],
    noop: [0x0a],
    other: [0x08, 0x0b, Opcode.Stat, 0x1b, 0x20, 0x21, 0x22],
  }).flatMap(([operation, opcodes]) => opcodes.map((opcode) => [opcode, operation] as const)),
);

const STATUSES: ReadonlyMap<number, string> = new Map([
  [0x00, 'ok'],
  [0x01, 'miss'],
  [0x02, 'not_stored'],
  [0x05, 'not_stored'],
  [0x21, 'ok'], // The login goes on.
]);

export function isBinary(message: Message, at: number): boolean {
  return message.uint8(at) === Magic.Request || message.uint8(at) === Magic.Response;
}

export function lengthOf(message: Message, at: number): number {
  const key = message.uint16(at + Header.KeyLength);
  if (key > LONGEST_KEY) return MALFORMED;
  const body = message.uint32(at + Header.BodyLength);
  const isSound = body >= key + message.uint8(at + Header.ExtrasLength) && body <= LONGEST_BODY;
  return isSound ? Header.Length + body : MALFORMED;
}

export function recognise(message: Message, at: number, hinted: boolean): Classification {
  if (message.uint8(at + Header.Opcode) > Opcode.Last || lengthOf(message, at) === MALFORMED)
    return Classification.No;
  if (message.uint8(at + Header.DataType) !== 0) return Classification.No;
  if (message.uint8(at) === Magic.Response) return hinted ? Classification.FromServer : Classification.No;
  if (hinted) return Classification.FromClient;
  // Without the port it takes a key, and extras of a length that some command has.
  const isSure =
    message.uint16(at + Header.KeyLength) > 0 &&
    [0, 4, 8, 20].includes(message.uint8(at + Header.ExtrasLength)) &&
    message.uint16(at + Header.Status) === 0 &&
    message.uint16(at + Header.BodyLength) < 0x20;
  return isSure ? Classification.FromClient : Classification.No;
}

/** A reply repeats its request's opcode, so those to quiet commands are told from the rest. */
export function read(message: Message, at: number, id: number, exchanges: Exchanges): void {
  const opcode = message.uint8(at + Header.Opcode);
  const operation = OPERATIONS.get(opcode);
  if (!operation) return;
  if (message.fromClient) return void exchanges.request(id, operation);
  const code = message.uint16(at + Header.Status);
  const status = STATUSES.get(code);
  if (!status) fail(exchanges, id, code);
  else if (opcode === Opcode.Stat && message.uint16(at + Header.KeyLength) > 0) exchanges.partialResponse(id);
  else exchanges.response(id, status);
}
