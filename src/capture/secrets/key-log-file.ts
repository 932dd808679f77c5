import { closeSync, constants, fstatSync, openSync, readSync, type Stats, statSync } from 'node:fs';
import { getSystemErrorMap } from 'node:util';
import { codeOf, messageOf } from '../../util/errors';
import { type KeyLogListener, KeyLogParser } from './key-log';

const PIECE_BYTES = 65_536;
/** More than a line, so that they hold a random and tell one log from another. */
const TAIL_BYTES = 256;

export interface ReadFailure {
  readonly isMissing: boolean;
  readonly reason: string;
}

/** Follows a key log as it grows, and starts over when it is emptied or replaced. */
export class KeyLogFile {
  private parser: KeyLogParser;
  private offset = 0;
  /** The last bytes that were read. A file that no longer has them there is a new one. */
  private tail: Buffer = Buffer.alloc(0);
  private seen: Stats | undefined = undefined;

  constructor(
    private readonly path: string,
    private readonly listener: KeyLogListener,
  ) {
    this.parser = new KeyLogParser(listener);
  }

  /** Reads what is new, at the cost of one system call if nothing is. It blocks, as a frame may wait for it. */
  read(): ReadFailure | undefined {
    try {
      const stats = statSync(this.path, { throwIfNoEntry: false });
      if (!stats) return { isMissing: true, reason: 'no such file' };
      if (!stats.isFile()) return { isMissing: false, reason: 'it is not a regular file' };
      const { seen } = this;
      if (stats.size !== seen?.size || stats.ino !== seen.ino || stats.ctimeMs !== seen.ctimeMs)
        this.readOn();
      this.seen = stats;
      return undefined;
    } catch (error) {
      if (codeOf(error) === undefined) throw error;
      const known = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0);
      return { isMissing: false, reason: known?.[1] ?? messageOf(error) };
    }
  }

  /** No more will be written, so a last line that lacks its end is whole. */
  end(): void {
    this.parser.end();
  }

  private readOn(): void {
    const file = openSync(this.path, constants.O_RDONLY | constants.O_NONBLOCK);
    try {
      if (!readAt(file, this.offset - this.tail.length, this.tail.length).equals(this.tail)) this.startOver();
      for (const { size } = fstatSync(file); this.offset < size;) {
        const piece = readAt(file, this.offset, Math.min(PIECE_BYTES, size - this.offset));
        if (piece.length === 0) break;
        this.offset += piece.length;
        this.tail = Buffer.concat([this.tail, piece.subarray(-TAIL_BYTES)]).subarray(-TAIL_BYTES);
        this.parser.write(piece);
      }
      this.parser.pause();
    } finally {
      closeSync(file);
    }
  }

  private startOver(): void {
    this.parser = new KeyLogParser(this.listener);
    this.offset = 0;
    this.tail = Buffer.alloc(0);
  }
}

function readAt(file: number, position: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  return bytes.subarray(0, readSync(file, bytes, 0, length, position));
}
