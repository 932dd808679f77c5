// Plain values as bytes, for the record writer and reader. Both ends are in one process, so there are no versions.
import type { Application } from './applications';

/** So many recurring strings are sent as a number. When more come, the numbering starts again. */
const DICTIONARY_SIZE = 4096;
/** Marks the number of something that crosses once, when the thing itself follows. */
export const NEW_ENTRY = 0x8000;

export class ByteWriter {
  readonly bytes: Buffer;
  readonly view: DataView;
  at = 0;
  sessionsDescribed = 0;
  private readonly dictionary = new Map<string, number>([['', 0]]);

  constructor(capacity: number) {
    this.bytes = Buffer.allocUnsafeSlow(capacity);
    this.view = new DataView(this.bytes.buffer);
  }

  uint8(value: number): void {
    this.view.setUint8(this.at++, value);
  }

  uint16(value: number): void {
    this.view.setUint16((this.at += 2) - 2, value, true);
  }

  int32(value: number): void {
    this.view.setInt32((this.at += 4) - 4, value, true);
  }

  double(value: number): void {
    this.view.setFloat64((this.at += 8) - 8, value, true);
  }

  text(value: string): void {
    const { bytes } = this;
    const start = this.at + 4;
    // Nearly all is short ASCII, which a loop writes sooner than a call into Node's encoder.
    let length = 0;
    for (let code; length < value.length && (code = value.charCodeAt(length)) < 0x80; length++)
      bytes[start + length] = code;
    if (length < value.length) length = bytes.write(value, start);
    this.int32(length);
    this.at += length;
  }

  recurringText(value: string): void {
    const known = value === '' ? 0 : this.dictionary.get(value);
    if (known === undefined) this.define(value);
    else this.uint16(known);
  }

  private define(value: string): void {
    const { dictionary } = this;
    if (dictionary.size === DICTIONARY_SIZE) {
      dictionary.clear();
      dictionary.set('', 0);
    }
    this.uint16(NEW_ENTRY | dictionary.size);
    this.text(value);
    dictionary.set(value, dictionary.size);
  }
}

export class ByteReader {
  readonly view: DataView;
  at = 0;
  /** The sessions that have been described, by the number that names them. */
  readonly sessions: object[] = [];
  private readonly dictionary = new Array<string>(DICTIONARY_SIZE).fill('');

  /** `applications` are by id. */
  constructor(
    readonly bytes: Buffer,
    readonly applications: readonly Application[],
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  uint8(): number {
    return this.view.getUint8(this.at++);
  }

  uint16(): number {
    return this.view.getUint16((this.at += 2) - 2, true);
  }

  int32(): number {
    return this.view.getInt32((this.at += 4) - 4, true);
  }

  double(): number {
    return this.view.getFloat64((this.at += 8) - 8, true);
  }

  text(): string {
    const length = this.int32();
    return length === 0 ? '' : this.bytes.toString('utf8', this.at, (this.at += length));
  }

  recurringText(): string {
    const entry = this.uint16();
    return entry & NEW_ENTRY ? (this.dictionary[entry & ~NEW_ENTRY] = this.text()) : this.dictionary[entry];
  }
}
