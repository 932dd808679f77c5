import type { Message } from '../messages';

const enum Type {
  Double = 0x01,
  Binary = 0x05,
  Int32 = 0x10,
  Int64 = 0x12,
}

const FIXED_SIZES = new Map([
  [Type.Double, 8],
  [0x06, 0],
  [0x07, 12],
  [0x08, 1],
  [0x09, 8],
  [0x0a, 0],
  [Type.Int32, 4],
  [0x11, 8],
  [Type.Int64, 8],
  [0x13, 16],
]);

/** For the types that begin with a length, how many bytes it leaves out. */
const UNCOUNTED = new Map([
  [0x02, 4],
  [0x03, 0],
  [0x04, 0],
  [Type.Binary, 5],
  [0x0d, 4],
]);

const EMPTY_DOCUMENT = 5;

/** One value of a BSON document, as far as the head of a message shows it. */
export class Value {
  private found: Map<string, Value> | undefined = undefined;

  constructor(
    private readonly message: Message,
    private readonly at: number,
    private readonly size: number = 0,
  ) {}

  /** Of a document or an array, in their order. They end early at a type that commands and replies do not use. */
  get fields(): ReadonlyMap<string, Value> {
    if (this.found) return this.found;
    const { message } = this;
    const fields = (this.found = new Map<string, Value>());
    for (let at = this.at + 4; message.uint8(at) !== 0;) {
      const type = message.uint8(at);
      const value = message.indexOf(0, at + 1) + 1;
      const size = FIXED_SIZES.get(type) ?? message.uint32LE(value) + (UNCOUNTED.get(type) ?? Infinity);
      if (value + (FIXED_SIZES.get(type) ?? 4) > message.headLength) break;
      fields.set(message.text(at + 1, value - 1), new Value(message, value, size));
      at = value + size;
    }
    return fields;
  }

  get firstName(): string {
    return this.message.text(this.at + 5, this.message.indexOf(0, this.at + 5));
  }

  get isEmpty(): boolean {
    return this.size === EMPTY_DOCUMENT;
  }

  /** Of a number of any type, or a boolean. */
  get isZero(): boolean {
    return this.size <= 8 && this.message.has(this.at, '\0'.repeat(this.size));
  }

  /** Of an integer, its low half. */
  get int32(): number {
    return this.message.uint32LE(this.at) | 0;
  }

  get(name: string): Value | undefined {
    return this.fields.get(name);
  }
}
