// The keys that protect one side's records: RFC 8446 §5.2 and §7 for TLS 1.3, and for TLS 1.2
// RFC 5246 §6.2.3.3 and §6.3, with the nonces of RFC 5288 and RFC 7905.
import { type CipherGCMTypes, createDecipheriv, createHmac } from 'node:crypto';
import { Content, Record } from '../record';
import type { Suite } from './suites';

const enum Length {
  Tag = 16,
  Nonce = 12,
  Sequence = 8,
}

/** A record without its protection. */
export interface Opened {
  readonly type: Content;
  readonly bytes: Buffer;
  /** Where in the record the bytes stood. */
  readonly offset: number;
}

export interface RecordKey {
  /** Takes the side's next record, with its header. Undefined if this key did not seal it. */
  open(record: Buffer): Opened | undefined;
}

function hmac({ hash }: Suite, key: Buffer, ...parts: Buffer[]): Buffer {
  return createHmac(hash, key).update(Buffer.concat(parts)).digest();
}

function sequenceBytes(sequence: number): Buffer {
  const bytes = Buffer.alloc(Length.Sequence);
  bytes.writeUIntBE(sequence, 2, 6);
  return bytes;
}

function maskedNonce(iv: Buffer, sequence: number): Buffer {
  const nonce = Buffer.from(iv);
  sequenceBytes(sequence).forEach((byte, at) => (nonce[Length.Nonce - Length.Sequence + at] ^= byte));
  return nonce;
}

/** `sealed` ends in its tag. Undefined if that does not match. */
function decrypt(
  suite: Suite,
  key: Buffer,
  nonce: Buffer,
  header: Buffer,
  sealed: Buffer,
): Buffer | undefined {
  const decipher = createDecipheriv(suite.cipher as CipherGCMTypes, key, nonce, {
    authTagLength: Length.Tag,
  });
  decipher.setAAD(header).setAuthTag(sealed.subarray(-Length.Tag));
  const plaintext = decipher.update(sealed.subarray(0, -Length.Tag));
  try {
    decipher.final();
    return plaintext;
  } catch {
    return undefined;
  }
}

/** TLS 1.3. */
export class ModernKey implements RecordKey {
  private readonly key: Buffer;
  private readonly iv: Buffer;
  private sequence = 0;

  constructor(
    private readonly suite: Suite,
    private readonly secret: Buffer,
  ) {
    this.key = this.expand('key', suite.keyLength);
    this.iv = this.expand('iv', Length.Nonce);
  }

  /** The key that follows a KeyUpdate. */
  updated(): ModernKey {
    return new ModernKey(this.suite, this.expand('traffic upd', this.secret.length));
  }

  open(record: Buffer): Opened | undefined {
    const offset = Record.HeaderLength;
    if (record.length <= offset + Length.Tag) return undefined;
    const nonce = maskedNonce(this.iv, this.sequence);
    const inner = decrypt(this.suite, this.key, nonce, record.subarray(0, offset), record.subarray(offset));
    if (!inner) return undefined;
    this.sequence++;
    // The real type is the last byte before the padding.
    let end = inner.length - 1;
    while (end > 0 && inner[end] === 0) end--;
    return { type: inner[end], bytes: inner.subarray(0, end), offset };
  }

  /** HKDF-Expand-Label without a context. Nothing here is longer than one hash, so it is the first block. */
  private expand(name: string, length: number): Buffer {
    const label = Buffer.from(`tls13 ${name}`);
    const info = [Buffer.of(0, length, label.length), label, Buffer.of(0)];
    return hmac(this.suite, this.secret, ...info, Buffer.of(1)).subarray(0, length);
  }
}

/** TLS 1.2. */
export class LegacyKey implements RecordKey {
  /** The side's Finished was its record number 0. */
  private sequence = 1;
  private readonly key: Buffer;
  /** AES-GCM has only the start of its nonce here, and the rest in each record. */
  private readonly iv: Buffer;

  /** `randoms` are the server's, then the client's. */
  constructor(
    private readonly suite: Suite,
    masterSecret: Buffer,
    randoms: Buffer,
    fromClient: boolean,
  ) {
    const { keyLength, cipher } = suite;
    const ivLength = cipher === 'chacha20-poly1305' ? Length.Nonce : Length.Nonce - Length.Sequence;
    const seed = Buffer.concat([Buffer.from('key expansion'), randoms]);
    let block = Buffer.alloc(0);
    for (let chain: Buffer = seed; block.length < 2 * (keyLength + ivLength);) {
      chain = hmac(suite, masterSecret, chain);
      block = Buffer.concat([block, hmac(suite, masterSecret, chain, seed)]);
    }
    const side = fromClient ? 0 : 1;
    this.key = block.subarray(side * keyLength).subarray(0, keyLength);
    this.iv = block.subarray(2 * keyLength + side * ivLength).subarray(0, ivLength);
  }

  open(record: Buffer): Opened | undefined {
    const { iv, sequence } = this;
    const offset = Record.HeaderLength + Length.Nonce - iv.length;
    const length = record.length - offset - Length.Tag;
    if (length < 0) return undefined;
    const explicit = record.subarray(Record.HeaderLength, offset);
    const nonce = explicit.length > 0 ? Buffer.concat([iv, explicit]) : maskedNonce(iv, sequence);
    const header = Buffer.concat([sequenceBytes(sequence), record.subarray(0, Record.HeaderLength)]);
    header.writeUInt16BE(length, header.length - 2);
    const bytes = decrypt(this.suite, this.key, nonce, header, record.subarray(offset));
    if (!bytes) return undefined;
    this.sequence++;
    return { type: record[0], bytes, offset };
  }

  /** Counts a record that need not be read, such as a warning. */
  skip(): void {
    this.sequence++;
  }
}
