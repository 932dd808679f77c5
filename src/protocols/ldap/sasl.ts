// After a SASL bind, messages may travel in buffers: a length, and a token that signs or seals them.
import { Classification } from '../framework/protocol';
import type { Message } from '../messages';

/** Positions in a buffer that holds a Kerberos wrap token (RFC 4121). */
const enum Wrap {
  Token = 4,
  Flags = 6,
  Filler = 7,
  ChecksumLength = 8,
  Rotation = 10,
  Data = 20,
}

const enum Flag {
  FromAcceptor = 1,
  Sealed = 2,
}

/** A sealed buffer no longer than this has room for an unbind or an abandon, and for little else. */
const enum LongestUnanswered {
  Kerberos = 88,
  Other = 48,
}

const NTLM_VERSION = '\x01\0\0\0';
/** The tag of the older Kerberos tokens, which RC4 uses. */
const GSS_TOKEN = 0x60;

/** No buffer has 16 MiB, and no LDAP message starts with a zero. */
export function isBuffer(message: Message): boolean {
  return message.uint8(0) === 0;
}

export function bufferLength(message: Message): number {
  return Wrap.Token + message.uint32(0);
}

function isWrapToken(message: Message): boolean {
  return (
    bufferLength(message) > Wrap.Data &&
    message.has(Wrap.Token, '\x05\x04') &&
    message.uint8(Wrap.Filler) === 0xff
  );
}

/** Other protocols use the same tokens, so this needs the port's word too. */
export function senderOfBuffer(message: Message): Classification {
  if (isWrapToken(message))
    return message.uint8(Wrap.Flags) & Flag.FromAcceptor
      ? Classification.FromServer
      : Classification.FromClient;
  const isKnown = message.uint8(Wrap.Token) === GSS_TOKEN || message.has(Wrap.Token, NTLM_VERSION);
  return isKnown && bufferLength(message) > Wrap.Data ? Classification.FromEither : Classification.No;
}

/** Where the readable messages of a buffer that is only signed begin and end. */
export function signedPart(message: Message): { start: number; end: number } | undefined {
  if (!isWrapToken(message) || message.uint8(Wrap.Flags) & Flag.Sealed) return undefined;
  // The checksum follows the data, but Windows rotates it to the front.
  const checksum = message.uint16(Wrap.ChecksumLength);
  const rotation = message.uint16(Wrap.Rotation);
  const start = Wrap.Data + rotation;
  const end = bufferLength(message) - checksum + rotation;
  return rotation <= checksum && start < end ? { start, end } : undefined;
}

export function wantsNoAnswer(message: Message): boolean {
  const isKerberos = isWrapToken(message) || message.uint8(Wrap.Token) === GSS_TOKEN;
  return message.length <= (isKerberos ? LongestUnanswered.Kerberos : LongestUnanswered.Other);
}
