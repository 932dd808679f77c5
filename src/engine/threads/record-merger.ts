import type { RecordQueue } from '../../records/queue';
import type { RecordReader } from '../../records/reader';
import type { Micros } from '../../util/time';
import type { Inlet } from '../inlet';

/** After so many bytes of records, about 10 ms of work, the outputs get a turn of the event loop. */
const BYTES_PER_TURN = 512 * 2 ** 10;

/** The records of one worker. */
export class Lane {
  /** What is left of the oldest batch, once it has been begun. */
  private at = 0;
  private end = 0;

  constructor(
    readonly queue: RecordQueue,
    private readonly reader: RecordReader,
    readonly inlet: Inlet,
  ) {}

  get isEmpty(): boolean {
    return this.at === this.end && this.queue.isEmpty;
  }

  /** Reads on until the worker's time has passed `until`, or to the end of a batch. Returns how many bytes. */
  read(until: Micros): number {
    const { queue } = this;
    if (this.at === this.end) [this.at, this.end] = [queue.start, queue.end];
    const start = this.at;
    this.at = this.reader.read(start, this.end, until);
    if (this.at === this.end) queue.shift();
    return this.at - start;
  }
}

/**
 * Merges the records of a source's workers in the order of their times, one by one. A server's call to another
 * may be on any worker, and must be judged before the response that waited for it.
 */
export class RecordMerger {
  private lanes: Lane[] = [];
  private isScheduled = false;

  add(lane: Lane): void {
    this.lanes.push(lane);
  }

  has(lane: Lane): boolean {
    return this.lanes.includes(lane);
  }

  /** Call it when a queue has ceased to be empty. */
  read(): void {
    if (this.isScheduled) return;
    for (let left = BYTES_PER_TURN; left > 0;) {
      const lane = this.furthestBehind();
      // The others must wait for it. Even on a silent link it soon says what time it is.
      if (!lane || lane.isEmpty) return;
      left -= lane.read(this.timeOfOthers(lane));
    }
    this.isScheduled = true;
    setImmediate(() => {
      this.isScheduled = false;
      this.read();
    });
  }

  /** For a worker that will write no more. Its last records do not wait for a worker that has nothing to read. */
  remove(lane: Lane): void {
    while (!lane.isEmpty) {
      const next = this.furthestBehind()!;
      if (next.isEmpty) lane.read(Infinity);
      else next.read(this.timeOfOthers(next));
    }
    this.lanes = this.lanes.filter((other) => other !== lane);
  }

  private timeOfOthers(lane: Lane): Micros {
    let least = Infinity;
    for (const other of this.lanes) if (other !== lane) least = Math.min(least, other.inlet.time);
    return least;
  }

  private furthestBehind(): Lane | undefined {
    let found: Lane | undefined;
    for (const lane of this.lanes) {
      const lead = found ? lane.inlet.time - found.inlet.time : -1;
      if (lead < 0 || (lead === 0 && !lane.isEmpty)) found = lane;
    }
    return found;
  }
}
