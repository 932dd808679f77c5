// ASN.1's Basic Encoding Rules, as far as LDAP and Kerberos use them: one-byte tags and definite lengths.
// Each function takes the position of an element's tag.
import type { Message } from './message';

export const enum Tag {
  Integer = 0x02,
  OctetString = 0x04,
  Enumerated = 0x0a,
  Sequence = 0x30,
  /** Plus the field's number. */
  Field = 0xa0,
}

const LONG_FORM = 0x80;
const LONGEST_NUMBER = 4;

function unsigned(message: Message, from: number, to: number): number {
  if (to <= from || to - from > LONGEST_NUMBER) return Infinity;
  let value = 0;
  for (let at = from; at < to; at++) value = value * 256 + message.uint8(at);
  return value;
}

export function contentOf(message: Message, at: number): number {
  const length = message.uint8(at + 1);
  return at + 2 + (length < LONG_FORM ? 0 : length - LONG_FORM);
}

/** Where the next element begins. Infinity if the length is not valid. */
export function endOf(message: Message, at: number): number {
  const length = message.uint8(at + 1);
  const content = contentOf(message, at);
  return content + (length < LONG_FORM ? length : unsigned(message, at + 2, content));
}

/** Infinity if it is empty or too long. */
export function integerOf(message: Message, at: number): number {
  return unsigned(message, contentOf(message, at), endOf(message, at));
}
