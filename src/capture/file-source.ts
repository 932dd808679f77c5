import { accessSync, constants } from 'node:fs';
import { basename } from 'node:path';
import { isatty } from 'node:tty';
import { getSystemErrorMap } from 'node:util';
import { codeOf, messageOf, UserError } from '../util/errors';
import type { Logger } from '../util/logger';
import { printable } from '../util/text';
import { type CaptureSource, CaptureStatus } from './capture-source';
import { CaptureReader, NotACaptureError } from './format/capture-reader';
import { FormatError } from './format/record-parser';
import type { FrameSink } from './frame';
import type { ByteInput } from './input/byte-input';
import { MaybeGzipInput } from './input/gzip-input';
import { isStdin, openInput, statInput } from './input/open-input';

const CHUNK_BYTES = 1_048_576;
const PREVIEW_CHUNK_BYTES = 16_384;
const PREVIEW_FRAMES = 64;

interface Part {
  readonly path: string;
  /** Unknown for a pipe. */
  readonly size: number | undefined;
  /** The time of its first frame that has one. Unknown for what can be read only once. */
  start?: { readonly seconds: number; readonly nanoseconds: number };
}

function labelOf(path: string): string {
  return isStdin(path) ? 'standard input' : printable(path);
}

/** What is wrong with an input, or undefined if the fault lies elsewhere. */
function faultOf(error: unknown): string | undefined {
  if (error instanceof NotACaptureError) return error.message;
  if (error instanceof FormatError) return `is corrupt: ${error.message}`;
  if (codeOf(error)?.startsWith('Z_')) return `is corrupt: its gzip data is invalid (${messageOf(error)})`;
  const systemError = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0);
  return systemError && `cannot be read: ${systemError[1]}`;
}

function refusal(path: string, error: unknown): unknown {
  const fault = faultOf(error);
  return fault ? new UserError(`${labelOf(path)} ${fault}`) : error;
}

/** Capture files, pipes or standard input (`-`), read one after another as one capture. */
export class FileSource implements CaptureSource {
  readonly name: string;
  readonly kind = 'file';
  readonly status = new CaptureStatus();
  private parts: Part[] | undefined;
  private input: ByteInput | undefined;
  private stopped = false;
  private frames = 0;

  constructor(
    readonly paths: readonly string[],
    private readonly log: Logger,
  ) {
    this.name = isStdin(paths[0]) ? 'stdin' : basename(paths[0]);
    this.status.backend = 'file';
  }

  /** Does not wait for a pipe's first bytes, which may be long in coming; `run` checks those. */
  async open(): Promise<void> {
    if (this.paths.filter(isStdin).length > 1) throw new UserError('standard input can be read only once');
    const previewer = new CaptureReader(PREVIEW_CHUNK_BYTES);
    const parts: Part[] = [];
    for (const path of this.paths) {
      try {
        parts.push(await inspect(path, previewer, this.paths.length === 1));
      } catch (error) {
        throw refusal(path, error);
      }
    }
    this.parts = inTimeOrder(parts);
    if (parts.every(({ size }) => size !== undefined)) {
      this.status.bytesTotal = parts.reduce((total, { size = 0 }) => total + size, 0);
    }
    this.status.up = true;
  }

  async run(sink: FrameSink): Promise<void> {
    if (!this.parts) await this.open();
    const reader = new CaptureReader(
      CHUNK_BYTES,
      (dropped) => (this.status.droppedFrames = (this.status.droppedFrames ?? 0) + dropped),
      (fault) => this.log.warn(`${printable(this.name)}: in a decryption secrets block, ${fault}`),
    );
    try {
      for (const part of this.parts ?? []) {
        if (this.stopped) break;
        // Frames without a timestamp at the very start take the first time that follows.
        Object.assign(reader.frame, part.start);
        await this.read(part.path, reader, sink);
      }
    } finally {
      this.status.up = false;
    }
  }

  stop(): void {
    this.stopped = true;
    this.status.up = false;
    void this.input?.close();
  }

  private async read(path: string, reader: CaptureReader, sink: FrameSink): Promise<void> {
    let fault: string | undefined;
    try {
      this.input = new MaybeGzipInput(this.counted(openInput(path)));
    } catch (error) {
      throw refusal(path, error);
    }
    try {
      if (!(await reader.read(this.input, sink))) fault = 'is cut off in the middle of a record';
    } catch (error) {
      if (this.stopped) return;
      fault = isCutGzip(error) ? 'is cut off in the middle of its gzip data' : faultOf(error);
      const hasResult = this.frames + reader.frames > 0 || (isCutGzip(error) && reader.recognised);
      if (!fault || !hasResult) throw refusal(path, error);
    }
    this.frames += reader.frames;
    if (fault && !this.stopped) {
      const kept = reader.frames === 1 ? '1 frame' : `${reader.frames} frames`;
      this.log.warn(`${labelOf(path)} ${fault}; kept the ${kept} before that point`);
    }
  }

  private counted(input: ByteInput): ByteInput {
    return {
      read: async (target, offset, length) => {
        const count = await input.read(target, offset, length);
        this.status.bytesRead += count;
        return count;
      },
      close: () => input.close(),
    };
  }
}

function isCutGzip(error: unknown): boolean {
  return codeOf(error) === 'Z_BUF_ERROR';
}

async function inspect(path: string, previewer: CaptureReader, isOnlyPart: boolean): Promise<Part> {
  const stats = statInput(path);
  if (stats.isDirectory()) throw new NotACaptureError('is a directory, not a capture file');
  const part: Part = { path, size: stats.isFile() ? stats.size : undefined };
  if (isStdin(path)) {
    if (isatty(0)) throw new NotACaptureError('is a terminal; pipe a capture in, or name a file');
    return part;
  }
  accessSync(path, constants.R_OK);
  if (!stats.isFile()) return part;

  const input = new MaybeGzipInput(openInput(path));
  previewer.frame.seconds = 0;
  try {
    await previewer.read(input, {
      frame: ({ seconds, nanoseconds }) => {
        if (seconds !== 0) part.start ??= { seconds, nanoseconds };
        if (part.start || previewer.frames >= PREVIEW_FRAMES) void input.close();
      },
      idle: () => {},
    });
  } catch (error) {
    // Damage further in is reported when the real pass gets there.
    const yieldsNothing = isOnlyPart && previewer.frames === 0 && !isCutGzip(error);
    if (!previewer.recognised || yieldsNothing) throw error;
  }
  return part;
}

/** A shell lists trace10 before trace2, and a ring of files can start anywhere. */
function inTimeOrder(parts: Part[]): Part[] {
  const timeOf = ({ start }: Part): number => (start ? start.seconds + start.nanoseconds / 1e9 : 0);
  const canTell = parts.every(({ path, size }) => size !== undefined && !isStdin(path));
  return canTell ? parts.toSorted((a, b) => timeOf(a) - timeOf(b)) : parts;
}
