// Plain values as bytes, for the record writer and reader. Both ends are in one process, so there are no versions.
import { Address } from '../util/address';

/** So many recurring strings are sent as a number. When more come, the numbering starts again. */
const DICTIONARY_SIZE = 4096;
const NEW_ENTRY = 0x8000;

export class ByteWriter {
  readonly bytes: Buffer;
  length = 0;
  private readonly view: DataView;
  private readonly dictionary = new Map<string, number>([['', 0]]);

  constructor(capacity: number) {
    this.bytes = Buffer.allocUnsafeSlow(capacity);
    this.view = new DataView(this.bytes.buffer);
  }

  byte(value: number): void {
    this.view.setUint8(this.length++, value);
  }

  short(value: number): void {
    this.view.setUint16(this.length, value, true);
    this.length += 2;
  }

  int(value: number): void {
    this.view.setInt32(this.length, value, true);
    this.length += 4;
  }

  float(value: number): void {
    this.view.setFloat64(this.length, value, true);
    this.length += 8;
  }

  address({ w0, w1, w2, w3 }: Address): void {
    const { view, length } = this;
    view.setInt32(length, w0, true);
    view.setInt32(length + 4, w1, true);
    view.setInt32(length + 8, w2, true);
    view.setInt32(length + 12, w3, true);
    this.length += 16;
  }

  text(value: string): void {
    const { bytes } = this;
    const start = this.length + 4;
    // Nearly all is short ASCII, which a loop writes sooner than a call into Node's encoder.
    let length = 0;
    for (let code; length < value.length && (code = value.charCodeAt(length)) < 0x80; length++)
      bytes[start + length] = code;
    if (length < value.length) length = bytes.write(value, start);
    this.int(length);
    this.length += length;
  }

  /** For text that recurs, such as a method or a host name. */
  recurringText(value: string): void {
    const known = value === '' ? 0 : this.dictionary.get(value);
    if (known === undefined) this.define(value);
    else this.short(known);
  }

  blob(from: Buffer, start: number, length: number): void {
    this.int(length);
    this.length += from.copy(this.bytes, this.length, start, start + length);
  }

  private define(value: string): void {
    const { dictionary } = this;
    if (dictionary.size === DICTIONARY_SIZE) {
      dictionary.clear();
      dictionary.set('', 0);
    }
    this.short(NEW_ENTRY | dictionary.size);
    this.text(value);
    dictionary.set(value, dictionary.size);
  }
}

export class ByteReader {
  at = 0;
  private readonly view: DataView;
  private readonly dictionary = new Array<string>(DICTIONARY_SIZE).fill('');

  constructor(readonly bytes: Buffer) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  byte(): number {
    return this.view.getUint8(this.at++);
  }

  short(): number {
    return this.view.getUint16((this.at += 2) - 2, true);
  }

  int(): number {
    return this.view.getInt32((this.at += 4) - 4, true);
  }

  float(): number {
    return this.view.getFloat64((this.at += 8) - 8, true);
  }

  address(into: Address = new Address()): Address {
    const { view, at } = this;
    into.w0 = view.getInt32(at, true);
    into.w1 = view.getInt32(at + 4, true);
    into.w2 = view.getInt32(at + 8, true);
    into.w3 = view.getInt32(at + 12, true);
    this.at += 16;
    return into;
  }

  text(): string {
    const length = this.int();
    return length === 0 ? '' : this.bytes.toString('utf8', this.at, (this.at += length));
  }

  recurringText(): string {
    const entry = this.short();
    return entry & NEW_ENTRY ? (this.dictionary[entry & ~NEW_ENTRY] = this.text()) : this.dictionary[entry];
  }

  /** Passes over a blob, and returns its length. It ends at `at`. */
  skipBlob(): number {
    const length = this.int();
    this.at += length;
    return length;
  }
}
