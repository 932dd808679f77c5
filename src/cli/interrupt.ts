import { setTimeout as sleep } from 'node:timers/promises';
import type { CaptureStatus } from '../capture/capture-source';
import { exitCodeOf } from './exit';

/** Ctrl-C also reaches the program that writes to a pipe, which then hands over its last frames. */
const LAST_FRAMES_MS = 1000;

/** Resolves when Ctrl-C asks for a report of what has been read. A second Ctrl-C ends the process. */
export async function interruption(statuses: readonly CaptureStatus[]): Promise<void> {
  await new Promise((resolve) => process.once('SIGINT', resolve));
  process.on('SIGINT', () => process.exit(exitCodeOf('SIGINT')));
  // A live pipe has no other end, so for it Ctrl-C is no failure.
  if (statuses.every(({ bytesTotal }) => bytesTotal === undefined))
    await sleep(LAST_FRAMES_MS, undefined, { ref: false });
  else process.exitCode = exitCodeOf('SIGINT');
}
