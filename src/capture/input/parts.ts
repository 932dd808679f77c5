// The files that make up one capture, looked at before any is read in full.
import { accessSync, constants, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { isatty } from 'node:tty';
import { systemReason, UserError } from '../../util/errors';
import { printable } from '../../util/text';
import { CaptureReader, NotACaptureError } from '../format/capture-reader';
import { FormatError } from '../format/record-parser';
import { CutOffError, UnsupportedError } from './compression';
import { DecompressedInput } from './decompressed-input';
import { isStdin, openInput, statInput } from './open-input';

const PREVIEW_CHUNK_BYTES = 16_384;
const PREVIEW_FRAMES = 64;
/** The messages for a file that its writer has only just begun. */
const UNWRITTEN = /^is (empty|cut off)/;

export interface Part {
  readonly path: string;
  /** Unknown for a pipe. */
  readonly size: number | undefined;
  /** The time of its first frame that has one. Unknown for what can be read only once. */
  start?: { readonly seconds: number; readonly nanoseconds: number };
}

export interface Parts {
  /** In the order to read them in. */
  readonly readable: readonly Part[];
  readonly skipped: readonly { readonly path: string; readonly fault: string; readonly isLoss: boolean }[];
}

export function labelOf(path: string): string {
  return isStdin(path) ? 'standard input' : printable(path);
}

/** What is wrong with an input, or undefined if the fault lies elsewhere. */
export function faultOf(error: unknown): string | undefined {
  if (error instanceof NotACaptureError || error instanceof CutOffError || error instanceof UnsupportedError)
    return error.message;
  if (error instanceof FormatError) return `is corrupt: ${error.message}`;
  const reason = systemReason(error);
  return reason && `cannot be read: ${reason}`;
}

export function refusal(path: string, error: unknown): unknown {
  const fault = faultOf(error);
  return fault ? new UserError(`${labelOf(path)} ${fault}`) : error;
}

/** Undefined if it is no directory. */
function filesIn(path: string): string[] | undefined {
  try {
    if (isStdin(path) || !statSync(path).isDirectory()) return undefined;
    return readdirSync(path)
      .filter((name) => !name.startsWith('.'))
      .map((name) => join(path, name))
      .filter((file) => statSync(file, { throwIfNoEntry: false })?.isFile());
  } catch (error) {
    throw refusal(path, error);
  }
}

async function inspect(path: string, previewer: CaptureReader, isOnlyPart: boolean): Promise<Part> {
  const stats = statInput(path);
  const part: Part = { path, size: stats.isFile() ? stats.size : undefined };
  if (isStdin(path)) {
    if (isatty(0)) throw new NotACaptureError('is a terminal; pipe a capture in, or name a file');
    return part;
  }
  accessSync(path, constants.R_OK);
  if (!stats.isFile()) return part;

  const input = new DecompressedInput(openInput(path));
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
    const yieldsNothing = isOnlyPart && previewer.frames === 0 && !(error instanceof CutOffError);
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

/** A directory stands for its files. A ring's newest file is often empty, and a directory may hold other things. */
export async function findParts(paths: readonly string[]): Promise<Parts> {
  if (paths.filter(isStdin).length > 1) throw new UserError('standard input can be read only once');
  const files = paths.flatMap((path) => filesIn(path) ?? path);
  const previewer = new CaptureReader(PREVIEW_CHUNK_BYTES);
  const readable: Part[] = [];
  const skipped: Parts['skipped'][number][] = [];
  for (const path of files) {
    try {
      readable.push(await inspect(path, previewer, files.length === 1));
    } catch (error) {
      const fault = faultOf(error);
      if (!fault || (paths.includes(path) && !UNWRITTEN.test(fault))) throw refusal(path, error);
      skipped.push({ path, fault, isLoss: !(error instanceof NotACaptureError) });
    }
  }
  if (readable.length > 0) return { readable: inTimeOrder(readable), skipped };
  const [{ path, fault } = { path: paths[0], fault: 'is a directory with no files' }] = skipped;
  throw new UserError(`${labelOf(path)} ${fault}`);
}
