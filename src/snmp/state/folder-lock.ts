import { closeSync, openSync } from 'node:fs';
import { constants } from 'node:os';

/** From flock(2). */
const enum Flock {
  Exclusive = 2,
  NonBlocking = 4,
}

/** Node has no flock. Where it cannot be had, from koffi or from the file system, the answer is no. */
async function isLockedElsewhere(descriptor: number): Promise<boolean> {
  try {
    const { load, errno } = await import('koffi');
    const flock = load(null).func('int flock(int fd, int operation)');
    const status = flock(descriptor, Flock.Exclusive | Flock.NonBlocking) as number;
    return status < 0 && errno() === constants.errno.EWOULDBLOCK;
  } catch {
    return false;
  }
}

/** The kernel's lock on a folder. It leaves no file, holds across containers, and ends with the process. */
export class FolderLock {
  private descriptor: number | undefined;

  constructor(private readonly folder: string) {}

  /** False while another process holds it. */
  async acquire(): Promise<boolean> {
    this.descriptor ??= openSync(this.folder, 'r');
    return !(await isLockedElsewhere(this.descriptor));
  }

  release(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}
