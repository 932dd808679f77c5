import type { Message } from '../messages';
import { afterVarint, varintAt } from '../parsing/message-tools';

/** Reads a message's fields one after another. Flexible versions write their lengths as varints, plus one. */
export class Fields {
  /** `at` is where the header ends, but for its tagged fields. */
  constructor(
    private readonly message: Message,
    private at: number,
    private readonly isFlexible: boolean,
  ) {
    for (let tags = isFlexible ? this.varint() : 0; tags > 0 && !message.wasShort; tags--) {
      this.varint();
      this.skip(this.varint());
    }
  }

  skip(length: number): void {
    this.at += length;
  }

  int16(): number {
    this.at += 2;
    return (this.message.uint16(this.at - 2) << 16) >> 16;
  }

  int32(): number {
    this.at += 4;
    return this.message.uint32(this.at - 4) | 0;
  }

  /** Of an array. */
  count(): number {
    return this.isFlexible ? this.varint() - 1 : this.int32();
  }

  skipString(): void {
    this.skip(Math.max(0, this.isFlexible ? this.varint() - 1 : this.int16()));
  }

  private varint(): number {
    const value = varintAt(this.message, this.at);
    this.at = afterVarint(this.message, this.at);
    return value;
  }
}
