// Finds the tokens that tell how a request went. Rows cannot be passed over without knowing every column type,
// so an error is known by its shape.
import type { Message } from '../messages';

const enum Token {
  Error = 0xaa,
  Done = 0xfd,
  DoneProcedure = 0xfe,
}

export const enum Done {
  /** The statement failed, or so badly that its results are void. */
  Errors = 0x102,
  Attention = 0x20,
}

const enum ErrorToken {
  Length = 1,
  Number = 3,
  Class = 8,
  Text = 9,
}

/** Whether the lengths of an error token's three texts add up to its own. */
function isErrorToken(message: Message, at: number): boolean {
  const severity = message.uint8(at + ErrorToken.Class);
  if (severity <= 10 || severity > 25) return false;
  const server = at + ErrorToken.Text + 2 + 2 * message.uint16LE(at + ErrorToken.Text);
  const procedure = server + 1 + 2 * message.uint8(server);
  const line = procedure + 1 + 2 * message.uint8(procedure);
  const lineLength = at + ErrorToken.Number + message.uint16LE(at + ErrorToken.Length) - line;
  return line <= message.headLength && (lineLength === 2 || lineLength === 4);
}

/** The number of the first error in the head, or 0. A token is known to start at `first`, if that is not -1. */
export function errorNumberIn(message: Message, first: number): number {
  for (
    let at = message.indexOf(Token.Error, 0);
    at < message.headLength;
    at = message.indexOf(Token.Error, at + 1)
  )
    if (at === first || isErrorToken(message, at)) return message.uint32LE(at + ErrorToken.Number);
  return 0;
}

/** The status of the DONE token that ends the head, or 0. It has 9 bytes before TDS 7.2, and 13 since. */
export function doneStatus(message: Message, earliest: number): number {
  for (const length of [9, 13]) {
    const at = message.headLength - length;
    if (at >= earliest && [Token.Done, Token.DoneProcedure].includes(message.uint8(at)))
      return message.uint16LE(at + 1);
  }
  return 0;
}
