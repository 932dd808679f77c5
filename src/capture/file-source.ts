import { basename, resolve } from 'node:path';
import type { Logger } from '../util/logger';
import { type CaptureSource, CaptureStatus } from './capture-source';
import { CaptureReader } from './format/capture-reader';
import type { FrameSink } from './frame';
import type { ByteInput } from './input/byte-input';
import { CutOffError } from './input/compression';
import { DecompressedInput } from './input/decompressed-input';
import { isStdin, openInput } from './input/open-input';
import { faultOf, findParts, labelOf, type Parts, refusal } from './input/parts';

/** Small enough to stay in a core's own cache. */
const CHUNK_BYTES = 512 * 2 ** 10;

/** Capture files, directories of them, pipes or standard input (`-`), read one after another as one capture. */
export class FileSource implements CaptureSource {
  readonly name: string;
  readonly kind = 'file';
  readonly status = new CaptureStatus();
  private parts: Parts | undefined;
  private input: ByteInput | undefined;
  private stopped = false;
  private frames = 0;

  constructor(
    readonly paths: readonly string[],
    private readonly log: Logger,
  ) {
    this.name = isStdin(paths[0]) ? 'stdin' : basename(resolve(paths[0]));
    this.status.backend = 'file';
  }

  /** Does not wait for a pipe's first bytes, which may be long in coming; `run` checks those. */
  async open(): Promise<void> {
    this.parts = await findParts(this.paths);
    const parts = this.parts.readable;
    if (parts.every(({ size }) => size !== undefined)) {
      this.status.bytesTotal = parts.reduce((total, { size = 0 }) => total + size, 0);
    }
    this.status.up = true;
  }

  async run(sink: FrameSink): Promise<void> {
    if (!this.parts) await this.open();
    for (const { path, fault, isLoss } of this.parts!.skipped) {
      this.log.warn(`${labelOf(path)} ${fault}; skipped it`);
      if (isLoss) this.noteLoss(fault);
    }
    const reader = new CaptureReader(
      CHUNK_BYTES,
      (dropped) => (this.status.droppedFrames = (this.status.droppedFrames ?? 0) + dropped),
      (fault) => this.log.warn(`${labelOf(this.name)}: in a decryption secrets block, ${fault}`),
    );
    try {
      for (const part of this.parts!.readable) {
        if (this.stopped) break;
        // Frames without a timestamp at the very start take the first time that follows.
        Object.assign(reader.frame, part.start);
        await this.read(part.path, reader, sink);
      }
      if (this.stopped)
        this.status.incomplete ??= 'Reading was interrupted, so only the frames before that count.';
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
      this.input = new DecompressedInput(this.counted(openInput(path)));
    } catch (error) {
      // A running ring deletes its oldest file.
      fault = this.parts!.readable.length > 1 ? faultOf(error) : undefined;
      if (!fault) throw refusal(path, error);
      this.log.warn(`${labelOf(path)} ${fault}; skipped it`);
      return this.noteLoss(fault);
    }
    try {
      if (!(await reader.read(this.input, sink))) fault = 'is cut off in the middle of a record';
    } catch (error) {
      if (this.stopped) return;
      fault = faultOf(error);
      const hasResult =
        this.frames + reader.frames > 0 || (error instanceof CutOffError && reader.recognised);
      if (!fault || !hasResult) throw refusal(path, error);
    }
    this.frames += reader.frames;
    if (fault && !this.stopped) {
      const kept = reader.frames === 1 ? '1 frame' : `${reader.frames} frames`;
      this.log.warn(`${labelOf(path)} ${fault}; kept the ${kept} before that point`);
      this.noteLoss(fault);
    }
  }

  /** It names no path, as a report may be passed on. */
  private noteLoss(fault: string): void {
    this.status.incomplete ??= `Frames are missing, as a file of the capture ${fault}.`;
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
