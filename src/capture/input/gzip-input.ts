import type { Gunzip } from 'node:zlib';
import { type ByteInput, StreamInput } from './byte-input';

const GZIP_MAGIC = 0x1f8b;
const MAGIC_BYTES = 2;
const CHUNK_BYTES = 262_144;

/** Passes its input through, decompressed if it starts like gzip. */
export class MaybeGzipInput implements ByteInput {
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
    if (filled < MAGIC_BYTES || target.readUInt16BE(offset) !== GZIP_MAGIC) {
      this.content = this.stored;
      return filled;
    }
    const gunzip = (await import('node:zlib')).createGunzip({ chunkSize: CHUNK_BYTES });
    this.content = new StreamInput(gunzip);
    this.feed(gunzip, Buffer.from(target.subarray(offset, offset + filled))).catch((error: Error) =>
      gunzip.destroy(error),
    );
    return this.content.read(target, offset, length);
  }

  async close(): Promise<void> {
    await Promise.all([this.content?.close(), this.stored.close()]);
  }

  /** Ends only after the last write is through: zlib drops the output of a last write that is cut short. */
  private async feed(gunzip: Gunzip, head: Buffer): Promise<void> {
    const buffer = Buffer.allocUnsafeSlow(CHUNK_BYTES);
    let chunk = head;
    while (chunk.length > 0 && !gunzip.destroyed) {
      await new Promise((resolve) => gunzip.write(chunk, resolve));
      chunk = buffer.subarray(0, await this.stored.read(buffer, 0, buffer.length));
    }
    gunzip.end();
  }
}
