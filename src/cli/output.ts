// Where a command's result goes. Writes block, so a slow reader holds up the capture and nothing piles up.
// Node's own stream for a file takes a write that a full disk has cut short for a whole one.
import { randomBytes } from 'node:crypto';
import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { codeOf, messageOf, systemReason, UserError } from '../util/errors';
import { exitCodeOf, fail } from './exit';

const STDOUT = 1;
const FULL_PIPE_WAIT_MS = 2;

/** A failure ends the process, as a write can come from deep inside the engine. */
export interface Output {
  write(content: string | Buffer): void;
  /** The content is complete. */
  close(): void;
}

function orFail<Result>(target: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    // A reader such as `head` may leave before the output ends.
    if (codeOf(error) === 'EPIPE') process.exit(0);
    fail(new UserError(`cannot write ${target}: ${systemReason(error) ?? messageOf(error)}`));
  }
}

function writeAll(descriptor: number, content: string | Buffer): void {
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, FULL_PIPE_WAIT_MS);
    }
  }
}

function outputTo(descriptor: number, target: string, close: () => void = () => {}): Output {
  return {
    write: (content) => orFail(target, () => writeAll(descriptor, content)),
    close: () => orFail(target, close),
  };
}

export const standardOutput: Output = outputTo(STDOUT, 'to standard output');

/** Writes beside the file and then renames, so the file is always either the old one or the whole new one. */
function replacing(path: string, old: Stats | undefined): Output {
  const target = old ? realpathSync(path) : path;
  if (old) accessSync(target, constants.W_OK);
  const draft = join(dirname(target), `.${basename(target).slice(0, 48)}.${randomBytes(6).toString('hex')}`);
  const descriptor = openSync(draft, 'wx');
  process.on('exit', () => rmSync(draft, { force: true }));
  for (const signal of ['SIGTERM', 'SIGHUP'] as const)
    process.on(signal, () => process.exit(exitCodeOf(signal)));
  if (old) fchmodSync(descriptor, old.mode);
  return outputTo(descriptor, path, () => {
    fsyncSync(descriptor);
    closeSync(descriptor);
    renameSync(draft, target);
  });
}

export function openOutput(path: string = '-'): Output {
  if (path === '-' || path === '/dev/stdout') return standardOutput;
  return orFail(path, () => {
    const old = statSync(path, { throwIfNoEntry: false });
    // A device or a pipe must stay what it is.
    return old && !old.isFile() ? outputTo(openSync(path, 'w'), path) : replacing(path, old);
  });
}
