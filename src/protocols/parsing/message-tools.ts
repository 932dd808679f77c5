// What the descriptions of databases and brokers have in common.
import type { Exchanges, Message } from '../messages';

/** Ends a response as failed. `code` is what the protocol's manual calls the error. */
export function fail(exchanges: Exchanges, id: number, code: string | number): void {
  const transaction = exchanges.response(id, 'error', true);
  if (transaction) transaction.errorCode = String(code);
}

/** Whether a name is printable ASCII, going by its first 32 bytes. */
export function isPrintable(message: Message, from: number, length: number): boolean {
  for (let at = from; at < from + Math.min(length, 32); at++)
    if (message.uint8(at) < 0x20 || message.uint8(at) > 0x7e) return false;
  return true;
}

/** A number of up to four bytes, with seven bits in each and the lowest first. */
export function varintAt(message: Message, at: number): number {
  let value = 0;
  for (let end = afterVarint(message, at); end > at; end--)
    value = (value << 7) | (message.uint8(end - 1) & 0x7f);
  return value;
}

export function afterVarint(message: Message, at: number): number {
  let last = at;
  while (last < at + 3 && message.uint8(last) >= 0x80) last++;
  return last + 1;
}
