import { ChunkPool } from '../../flows/chunk-pool';
import { Chunk } from '../../flows/listener';
import { type Linked, LinkedList } from '../../store/linked-list';
import { type Micros, Time } from '../../util/time';

/** Bytes at the start of a turn that a protocol may ask for. */
export const LONGEST_SAMPLE = 256;

/** A message that is cut for this long is more likely a short one that is whole. */
const SAMPLE_PATIENCE = 5 * Time.Second;
/** The memory that a chunk of a sample takes. */
const CHUNK_COST_BYTES = 1024;

export interface Undecided {
  /** Makes do with the bytes that there are. It must end the sample. */
  decideNow(): void;
  /** The sample has been ended, for want of memory. */
  shed(): void;
}

/** The start of a turn, kept until its protocol is known. */
export class Sample implements Linked<Sample> {
  /** How many protocols have said that these bytes are not theirs. */
  refusals = 0;
  older: Sample | undefined = undefined;
  newer: Sample | undefined = undefined;

  constructor(
    readonly stream: Undecided,
    readonly chunks: Chunk[],
  ) {}

  get grewAt(): Micros {
    return this.chunks[this.chunks.length - 1].time;
  }
}

/** The bytes of one side's chunks, in one. */
export function joined(chunks: readonly Chunk[]): Chunk {
  if (chunks.length === 1) return chunks[0];
  const whole = new Chunk().use(
    Buffer.concat(chunks.map(({ bytes, start, end }) => bytes.subarray(start, end))),
  );
  whole.side = chunks[0].side;
  whole.fromClient = chunks[0].fromClient;
  return whole;
}

/** One source's samples, in the order that they last grew. */
export class Samples {
  bytes = 0;
  private readonly pool = new ChunkPool();
  private readonly waiting = new LinkedList<Sample>();

  begin(stream: Undecided, chunk: Chunk): Sample {
    const sample = new Sample(stream, [this.pool.copy(chunk)]);
    this.waiting.add(sample);
    this.bytes += CHUNK_COST_BYTES;
    return sample;
  }

  extend(sample: Sample, chunk: Chunk): void {
    sample.chunks.push(this.pool.copy(chunk));
    sample.refusals = 0;
    this.waiting.renew(sample);
    this.bytes += CHUNK_COST_BYTES;
  }

  end(sample: Sample): void {
    this.waiting.remove(sample);
    this.bytes -= sample.chunks.length * CHUNK_COST_BYTES;
  }

  /** Lets an ended sample's chunks be used again. */
  recycle({ chunks }: Sample): void {
    for (const chunk of chunks) this.pool.release(chunk);
  }

  shedOldest(): void {
    const sample = this.waiting.oldest!;
    this.end(sample);
    sample.stream.shed();
  }

  /** Without this, a short request that is never answered would not time out. */
  expire(now: Micros): void {
    const { waiting } = this;
    while (waiting.oldest && now - waiting.oldest.grewAt >= SAMPLE_PATIENCE)
      waiting.oldest.stream.decideNow();
  }
}
