import { type Arrival, Chunk } from '../../../flows/listener';
import { NO_BYTES } from '../../../util/no-bytes';
import type { FrameReader } from '../../parsing/frame-reader';
import type { Opened } from './record-keys';

/** Enough for a full record in the smallest usual segments. Further ones are added to the last. */
const MOST_PIECES = 40;
/** The memory that a piece takes. */
const PIECE_COST_BYTES = 400;

/**
 * An encrypted record, gathered until it can be checked and opened. It remembers each packet that brought
 * a piece of it, so that the parser inside sees the same arrivals as it would without TLS.
 */
export class SealedRecord {
  /** The `end` of each is an offset in the record, until it is opened. */
  readonly pieces: Chunk[] = [];
  /** With the header. Empty once it has been shed. */
  bytes: Buffer;
  private filled: number;

  /** `records` has peeked at the header. `isPayload` is what the record looks like from outside. */
  constructor(
    records: FrameReader,
    readonly length: number,
    readonly fromClient: boolean,
    readonly isPayload: boolean,
  ) {
    this.bytes = Buffer.allocUnsafe(length);
    this.filled = records.bytes.copy(this.bytes, 0, records.start, records.start + records.carried);
    // A header that was cut began in an earlier packet, and that is all that is known of it.
    if (this.filled > 0) this.addPiece(records.arrival).time = records.arrival.firstTime;
  }

  get keptBytes(): number {
    return this.bytes.length + this.pieces.length * PIECE_COST_BYTES;
  }

  /** Consumes the chunk up to the end of the record. False if the record goes on. */
  gather(records: FrameReader, chunk: Chunk): boolean {
    const { start } = chunk;
    const isWhole = records.skip(chunk);
    if (this.bytes !== NO_BYTES) this.filled += chunk.bytes.copy(this.bytes, this.filled, start, chunk.start);
    this.addPiece(chunk);
    return isWhole;
  }

  shed(): void {
    this.bytes = NO_BYTES;
    this.pieces.length = Math.min(this.pieces.length, 1);
  }

  /** Deals the plain text out to the pieces. The first and the last get a byte, even if they held only overhead. */
  chunksOf({ bytes, offset }: Opened): Chunk[] {
    const { pieces } = this;
    const chunks: Chunk[] = [];
    let [start, octets] = [0, 0];
    for (const piece of pieces) {
      const end =
        piece === pieces.at(-1) ? bytes.length : Math.min(Math.max(piece.end - offset, 1), bytes.length - 1);
      octets += piece.octets;
      if (end <= start) continue;
      piece.use(bytes);
      piece.start = start;
      piece.end = start = end;
      piece.octets = octets;
      octets = 0;
      chunks.push(piece);
    }
    return chunks;
  }

  private addPiece(arrival: Arrival): Chunk {
    const { pieces } = this;
    const isFull = pieces.length >= (this.bytes === NO_BYTES ? 2 : MOST_PIECES);
    if (!isFull) pieces.push(new Chunk());
    const piece = pieces.at(-1)!;
    piece.fromClient = this.fromClient;
    piece.end = this.filled;
    piece.firstTime = arrival.firstTime;
    piece.time = arrival.time;
    piece.times.copy(arrival.times);
    piece.frame ||= arrival.frame;
    if (!isFull) piece.sequence = arrival.sequence;
    piece.sequenceEnd = arrival.sequenceEnd;
    piece.octets += arrival.octets;
    arrival.octets = 0;
    return piece;
  }
}
