import type { RecordQueue } from '../../records/queue';
import type { RecordReader } from '../../records/reader';
import type { Inlet } from '../inlet';

/** After so many batches, about 10 ms of work, the outputs get a turn of the event loop. */
const BATCHES_PER_TURN = 16;

export interface Lane {
  readonly queue: RecordQueue;
  readonly reader: RecordReader;
  readonly inlet: Inlet;
}

/**
 * Reads the queues of a source's workers in the order of their clocks. A meter ends a batch at every
 * second, so each record reaches the tables in the interval that it belongs to.
 */
export class RecordMerger {
  readonly lanes = new Set<Lane>();
  private isScheduled = false;

  /** Call it when a queue has ceased to be empty. */
  read(): void {
    if (this.isScheduled) return;
    for (let left = BATCHES_PER_TURN; left > 0; left--) {
      const lane = this.furthestBehind();
      // The others must wait for it. Even on a silent link it soon says what time it is.
      if (!lane || lane.queue.isEmpty) return;
      readBatch(lane);
    }
    this.isScheduled = true;
    setImmediate(() => {
      this.isScheduled = false;
      this.read();
    });
  }

  /** For a worker that will write no more. */
  remove(lane: Lane): void {
    while (!lane.queue.isEmpty) readBatch(lane);
    this.lanes.delete(lane);
  }

  private furthestBehind(): Lane | undefined {
    let found: Lane | undefined;
    for (const lane of this.lanes) {
      const lead = found ? lane.inlet.time - found.inlet.time : -1;
      if (lead < 0 || (lead === 0 && !lane.queue.isEmpty)) found = lane;
    }
    return found;
  }
}

function readBatch({ queue, reader }: Lane): void {
  queue.shift((start, end) => reader.read(start, end));
}
