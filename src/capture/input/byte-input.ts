import type { Readable } from 'node:stream';

/** Bytes read into the caller's buffer, one read at a time. */
export interface ByteInput {
  /** Resolves with how many bytes it stored: 0 at the end, and after `close`. */
  read(target: Buffer, offset: number, length: number): Promise<number>;
  /** Also ends a read that is waiting. */
  close(): Promise<void>;
}

export class StreamInput implements ByteInput {
  private unread: Buffer = Buffer.alloc(0);
  private closed = false;
  private wake: () => void = () => {};

  constructor(private readonly stream: Readable) {
    for (const event of ['readable', 'end', 'error', 'close']) stream.on(event, () => this.wake());
  }

  /** Undefined at the end, and after `close`. */
  async next(): Promise<Buffer | undefined> {
    const { stream } = this;
    while (!this.closed) {
      // Unlike iteration, read() still hands out what the stream had buffered when it failed.
      const chunk = stream.read() as Buffer | null;
      if (chunk?.length) return chunk;
      if (chunk) continue;
      if (stream.errored) throw stream.errored;
      if (stream.readableEnded || stream.destroyed) break;
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    return undefined;
  }

  async read(target: Buffer, offset: number, length: number): Promise<number> {
    if (this.unread.length === 0) this.unread = (await this.next()) ?? this.unread;
    if (this.closed) return 0;
    const copied = this.unread.copy(target, offset, 0, length);
    this.unread = this.unread.subarray(copied);
    return copied;
  }

  close(): Promise<void> {
    this.closed = true;
    this.stream.destroy();
    this.wake();
    return Promise.resolve();
  }
}
