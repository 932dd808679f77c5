import { NO_BYTES } from '../../util/no-bytes';
import { latin1 } from '../framework/ascii';

/**
 * The head of a message: as many of its first bytes as are at hand. Positions count from its start.
 * Reading past the head gives zeros and sets `wasShort`, so a format need not check any bound.
 */
export class Message {
  /** By the roles as they are known or guessed. */
  fromClient = false;
  /** Of the whole message. It is 0 until the format has told it. */
  length = 0;
  headLength = 0;
  wasShort = false;
  private bytes: Buffer = NO_BYTES;
  private start = 0;

  show(bytes: Buffer, start: number, headLength: number, fromClient: boolean, length: number = 0): this {
    if (this.bytes !== bytes) this.bytes = bytes;
    this.start = start;
    this.headLength = headLength;
    this.fromClient = fromClient;
    this.length = length;
    this.wasShort = false;
    return this;
  }

  uint8(at: number): number {
    if (at >= 0 && at < this.headLength) return this.bytes[this.start + at];
    this.wasShort = true;
    return 0;
  }

  uint16(at: number): number {
    return (this.uint8(at) << 8) | this.uint8(at + 1);
  }

  uint32(at: number): number {
    return this.uint16(at) * 65_536 + this.uint16(at + 2);
  }

  uint16LE(at: number): number {
    return this.uint8(at) | (this.uint8(at + 1) << 8);
  }

  uint32LE(at: number): number {
    return this.uint16LE(at) + this.uint16LE(at + 2) * 65_536;
  }

  /** Whether these bytes, one for each character, stand at a position. */
  has(at: number, text: string): boolean {
    for (let i = 0; i < text.length; i++) if (this.uint8(at + i) !== text.charCodeAt(i)) return false;
    return true;
  }

  /** The position of the next such byte, or the end of the head. */
  indexOf(byte: number, from: number): number {
    let at = from;
    while (this.uint8(at) !== byte && at < this.headLength) at++;
    return at;
  }

  /** FNV-1a, to tell a repeated request from a new one. */
  hash(from: number, to: number): number {
    let hash = 0x811c9dc5 | 0;
    for (let at = from; at < to; at++) hash = Math.imul(hash ^ this.uint8(at), 0x01000193);
    return hash;
  }

  /** As far as the head has it. */
  text(from: number, to: number): string {
    if (to > this.headLength) this.wasShort = true;
    const end = Math.min(to, this.headLength);
    return from >= 0 && from < end ? latin1(this.bytes, this.start + from, this.start + end) : '';
  }
}
