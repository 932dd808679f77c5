import { close, constants, fstatSync, openSync, read, type Stats, statSync } from 'node:fs';
import { Socket } from 'node:net';
import { promisify } from 'node:util';
import { type ByteInput, StreamInput } from './byte-input';

const STDIN = 0;

/** Reads on the thread pool, straight into the caller's buffer. */
class FileInput implements ByteInput {
  private reading: Promise<number> = Promise.resolve(0);
  private closing: Promise<void> | undefined;

  constructor(private readonly descriptor: number) {}

  read(target: Buffer, offset: number, length: number): Promise<number> {
    if (this.closing) return Promise.resolve(0);
    this.reading = new Promise((resolve, reject) => {
      read(this.descriptor, target, offset, length, null, (error, count) =>
        error ? reject(error) : resolve(count),
      );
    });
    return this.reading;
  }

  close(): Promise<void> {
    this.closing ??= this.reading
      .catch(() => 0)
      .then(() => (this.descriptor === STDIN ? undefined : promisify(close)(this.descriptor)));
    return this.closing;
  }
}

export function isStdin(path: string): boolean {
  return path === '-' || path === '/dev/stdin';
}

export function statInput(path: string): Stats {
  return isStdin(path) ? fstatSync(STDIN) : statSync(path);
}

/** Pipes go through the event loop: a pool thread that waits on a silent pipe would keep us from exiting. */
export function openInput(path: string): ByteInput {
  const stats = statInput(path);
  if (isStdin(path)) return stats.isFile() ? new FileInput(STDIN) : new StreamInput(process.stdin);
  if (!stats.isFIFO()) return new FileInput(openSync(path, 'r'));
  const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  return new StreamInput(new Socket({ fd, readable: true, writable: false }));
}
