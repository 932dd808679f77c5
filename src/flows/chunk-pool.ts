import { Chunk } from './listener';

/** An ACK or a short message, and a segment of a usual MTU. Anything longer is not reused. */
const SIZES: readonly number[] = [128, 1536];
const MOST_SPARES = 2048;

/** Not from Node's shared pool, where a few kept bytes would pin a whole slab. */
function withRoomFor(length: number): Chunk {
  return new Chunk().use(Buffer.allocUnsafeSlow(length));
}

/** Reuses the copies of chunks that must wait, as a new buffer costs more than all else that a segment does. */
export class ChunkPool {
  private readonly spares: Chunk[][] = SIZES.map(() => []);

  copy(chunk: Chunk): Chunk {
    const length = chunk.end - chunk.start;
    const kind = SIZES.findIndex((size) => length <= size);
    if (kind < 0) return chunk.copyTo(withRoomFor(length));
    return chunk.copyTo(this.spares[kind].pop() ?? withRoomFor(SIZES[kind]));
  }

  release(copy: Chunk): void {
    const kind = SIZES.indexOf(copy.bytes.length);
    if (kind >= 0 && this.spares[kind].length < MOST_SPARES) this.spares[kind].push(copy);
  }
}
