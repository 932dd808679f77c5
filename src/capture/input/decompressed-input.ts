import { Readable } from 'node:stream';
import { type ByteInput, StreamInput } from './byte-input';
import type { Decompress } from './compression';

const MAGIC_BYTES = 4;
const CHUNK_BYTES = 262_144;

/** By the first bytes, in hex. pzstd starts with a skippable frame. */
const FORMATS: readonly (readonly [RegExp, () => Promise<Decompress>])[] = [
  [/^1f8b/, async () => (await import('./gzip.js')).gzip],
  [/^28b52ffd|^5.2a4d18/, async () => (await import('./zstd.js')).zstd],
  [/^fd377a58/, async () => (await import('./xz.js')).xz],
];

/** Passes its input through, decompressed if it starts like gzip, zstd or xz. */
export class DecompressedInput implements ByteInput {
  private content: ByteInput | undefined;

  constructor(private readonly stored: ByteInput) {}

  async read(target: Buffer, offset: number, length: number): Promise<number> {
    if (this.content) return this.content.read(target, offset, length);
    let filled = 0;
    while (filled < MAGIC_BYTES) {
      const added = await this.stored.read(target, offset + filled, length - filled);
      if (added === 0) break;
      filled += added;
    }
    const head = target.subarray(offset, offset + filled);
    const load = FORMATS.find(([magic]) => magic.test(head.toString('hex', 0, MAGIC_BYTES)))?.[1];
    if (!load) {
      this.content = this.stored;
      return filled;
    }
    const decompress = await load();
    const content = decompress(this.chunks(Buffer.from(head)));
    this.content = new StreamInput(Readable.from(content, { objectMode: false }));
    return this.content.read(target, offset, length);
  }

  async close(): Promise<void> {
    await Promise.all([this.content?.close(), this.stored.close()]);
  }

  /** Each is a copy, as a decompressor may keep it. */
  private async *chunks(head: Buffer): AsyncGenerator<Buffer, void> {
    const buffer = Buffer.allocUnsafeSlow(CHUNK_BYTES);
    let chunk = head;
    while (chunk.length > 0) {
      yield chunk;
      chunk = Buffer.from(buffer.subarray(0, await this.stored.read(buffer, 0, buffer.length)));
    }
  }
}
