import { type Micros, Time } from '../../util/time';

/** Plaintext sizes. */
const enum Size {
  /** A DATA frame with nothing in it, which only ends its stream. */
  EndOfStream = 9,
  /** A request's headers are compressed to less, and what is longer is taken for its body. */
  RequestBody = 1024,
  /** Servers cut a long response into records of 8 or 16 KiB. */
  FullRecord = 8000,
}

/** Records that are this close were written in one go. */
const BURST: Micros = 1 * Time.Millisecond;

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
      ? Math.max(size, lastSize) >= Size.RequestBody
      : lastSize >= Size.FullRecord && !wasAskedSince;
    const isApart = time - direction.lastBytesAt >= BURST || lastSize === Size.EndOfStream;
    const isAlike = Math.abs(size - firstSize) <= size / 8;
    direction.isStart = size !== Size.EndOfStream && !isBody && (isApart || isAlike || wasAskedSince);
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
