import { closeSync, constants, fstatSync, openSync, readSync, type Stats, statSync } from 'node:fs';
import { Socket } from 'node:net';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { type ByteInput, StreamInput } from './byte-input';

const STDIN = 0;

/** Reads on the caller's thread, so that the bytes are still in its core's cache when it parses them. */
class FileInput implements ByteInput {
  private isClosed = false;

  constructor(private readonly descriptor: number) {}

  async read(target: Buffer, offset: number, length: number): Promise<number> {
    await nextTurn();
    return this.isClosed ? 0 : readSync(this.descriptor, target, offset, length, null);
  }

  close(): Promise<void> {
    if (!this.isClosed && this.descriptor !== STDIN) closeSync(this.descriptor);
    this.isClosed = true;
    return Promise.resolve();
  }
}

export function isStdin(path: string): boolean {
  return path === '-' || path === '/dev/stdin';
}

export function statInput(path: string): Stats {
  return isStdin(path) ? fstatSync(STDIN) : statSync(path);
}

/** Pipes go through the event loop: a read that waits on a silent pipe would block it. */
export function openInput(path: string): ByteInput {
  const stats = statInput(path);
  if (isStdin(path)) return stats.isFile() ? new FileInput(STDIN) : new StreamInput(process.stdin);
  if (!stats.isFIFO()) return new FileInput(openSync(path, 'r'));
  const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  return new StreamInput(new Socket({ fd, readable: true, writable: false }));
}
