import { isIPv4, isIPv6 } from 'node:net';

export const enum AddressLayout {
  Words = 4,
  /** The third word of an IPv4 address, which is held as ::ffff:a.b.c.d. */
  V4Marker = 0xffff,
}

/** An IPv4 or IPv6 address as four signed 32-bit words, most significant first. */
export class Address {
  constructor(
    public w0 = 0,
    public w1 = 0,
    public w2 = 0,
    public w3 = 0,
  ) {}

  static at(words: Int32Array, offset: number): Address {
    return new Address(words[offset], words[offset + 1], words[offset + 2], words[offset + 3]);
  }

  static v4(word: number): Address {
    return new Address(0, 0, AddressLayout.V4Marker, word | 0);
  }

  /** From 4 or 16 bytes in network order. */
  static fromBytes(bytes: Buffer): Address {
    if (bytes.length === 4) return Address.v4(bytes.readInt32BE(0));
    return new Address(
      bytes.readInt32BE(0),
      bytes.readInt32BE(4),
      bytes.readInt32BE(8),
      bytes.readInt32BE(12),
    );
  }

  static parse(text: string): Address | undefined {
    if (isIPv4(text)) return Address.fromBytes(Buffer.from(text.split('.').map(Number)));
    if (!isIPv6(text) || text.includes('%')) return undefined;
    // The URL parser rewrites a dotted tail as hex groups.
    const [head, tail = []] = new URL(`http://[${text}]`).hostname
      .slice(1, -1)
      .split('::')
      .map((half) => half.split(':').filter(Boolean));
    const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail];
    return Address.fromBytes(Buffer.from(groups.map((group) => group.padStart(4, '0')).join(''), 'hex'));
  }

  get isV4(): boolean {
    return this.w2 === AddressLayout.V4Marker && (this.w0 | this.w1) === 0;
  }

  /** Multicast, or IPv4's limited broadcast. */
  get isGroup(): boolean {
    return this.isV4 ? this.w3 >>> 28 === 0xe || this.w3 === -1 : this.w0 >>> 24 === 0xff;
  }

  /** 0.0.0.0 or `::`. */
  get isUnspecified(): boolean {
    return this.w3 === 0 && (this.isV4 || (this.w0 | this.w1 | this.w2) === 0);
  }

  load(words: Int32Array, offset: number): this {
    this.w0 = words[offset];
    this.w1 = words[offset + 1];
    this.w2 = words[offset + 2];
    this.w3 = words[offset + 3];
    return this;
  }

  store(words: Int32Array, offset: number): void {
    words[offset] = this.w0;
    words[offset + 1] = this.w1;
    words[offset + 2] = this.w2;
    words[offset + 3] = this.w3;
  }

  equals(other: Address): boolean {
    return this.w3 === other.w3 && this.w2 === other.w2 && this.w1 === other.w1 && this.w0 === other.w0;
  }

  /** 4 or 16 bytes in network order. */
  toBytes(): Buffer {
    const words = this.isV4 ? [this.w3] : [this.w0, this.w1, this.w2, this.w3];
    const bytes = Buffer.allocUnsafe(words.length * 4);
    words.forEach((word, index) => bytes.writeInt32BE(word, index * 4));
    return bytes;
  }

  /** Dotted decimal, or the canonical form of RFC 5952. */
  toString(): string {
    const { w3 } = this;
    if (this.isV4) return `${w3 >>> 24}.${(w3 >>> 16) & 255}.${(w3 >>> 8) & 255}.${w3 & 255}`;
    const groups = [this.w0, this.w1, this.w2, w3].map(
      (word) => `${(word >>> 16).toString(16)}:${(word & 0xffff).toString(16)}`,
    );
    return new URL(`http://[${groups.join(':')}]`).hostname.slice(1, -1);
  }
}
