import type { Micros } from '../../util/time';
import { Records } from './thresholds';

/** The size of a DATA frame with nothing in it, which only ends its stream. */
const END_OF_STREAM = 9;

class RecordHistory {
  /** The open record starts a message, and nobody has asked yet. */
  isStart = false;
  lastSize = 0;
  /** Of the record that started the last message. */
  firstSize = 0;
  lastBytesAt: Micros = -Infinity;
}

/** Guesses from their sizes and times which encrypted records of HTTP/2 start a request or a response. */
export class MessageStarts {
  private readonly client = new RecordHistory();
  private readonly server = new RecordHistory();

  record(fromClient: boolean, size: number, time: Micros): void {
    const direction = fromClient ? this.client : this.server;
    const { lastSize, firstSize } = direction;
    const wasAskedSince = !fromClient && this.client.lastBytesAt > direction.lastBytesAt;
    const isBody = fromClient
      ? Math.max(size, lastSize) >= Records.SmallestRequestBody
      : lastSize >= Records.FullRecord && !wasAskedSince;
    const isApart = time - direction.lastBytesAt >= Records.Burst || lastSize === END_OF_STREAM;
    const isAlike = Math.abs(size - firstSize) <= size / 8;
    direction.isStart = size !== END_OF_STREAM && !isBody && (isApart || isAlike || wasAskedSince);
    direction.lastSize = size;
    if (direction.isStart || firstSize === 0) direction.firstSize = size;
  }

  /** Takes bytes of the open record, and says whether they are the first of a message. */
  take(fromClient: boolean, time: Micros): boolean {
    const direction = fromClient ? this.client : this.server;
    const { isStart } = direction;
    direction.isStart = false;
    direction.lastBytesAt = time;
    return isStart;
  }
}
