// The header that all of MongoDB's messages share. Numbers have their low byte first.
import { MALFORMED, type Message } from '../messages';

export const enum Header {
  RequestId = 4,
  ResponseTo = 8,
  OpCode = 12,
  /** The first field of most bodies. */
  Flags = 16,
  Length = 16,
}

export const enum OpCode {
  Reply = 1,
  FirstLegacy = 2001,
  Query = 2004,
  GetMore = 2005,
  Compressed = 2012,
  Msg = 2013,
}

/** Servers take 48 MB. */
const LONGEST_MESSAGE = 0x400_0000;

export function lengthOf(message: Message): number {
  const length = message.uint32LE(0);
  if (length <= Header.Length || length > LONGEST_MESSAGE) return MALFORMED;
  const opCode = message.uint32LE(Header.OpCode);
  return opCode === OpCode.Reply || (opCode >= OpCode.FirstLegacy && opCode <= OpCode.Msg)
    ? length
    : MALFORMED;
}
