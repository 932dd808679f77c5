import { Chunk } from './listener';

/** An ACK or a short message, and a segment of a usual MTU. Anything longer is not reused. */
const SIZES: readonly number[] = [128, 1536];
const MOST_SPARES = 2048;

/** Reuses the copies of held segments. Buffers cost the collector so much that loss would breed more loss. */
export class ChunkPool {
  private readonly spares: Chunk[][] = SIZES.map(() => []);

  copy(chunk: Chunk): Chunk {
    const length = chunk.end - chunk.start;
    const kind = SIZES.findIndex((size) => length <= size);
    if (kind < 0) return chunk.keep();
    return chunk.copyTo(this.spares[kind].pop() ?? new Chunk().use(Buffer.allocUnsafeSlow(SIZES[kind])));
  }

  release(copy: Chunk): void {
    const kind = SIZES.indexOf(copy.bytes.length);
    if (kind >= 0 && this.spares[kind].length < MOST_SPARES) this.spares[kind].push(copy);
  }
}
