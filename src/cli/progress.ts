import type { CaptureStatus } from '../capture/capture-source';

const REFRESH_MS = 200;
const BAR_WIDTH = 30;
export const CLEAR_LINE = '\r\x1b[K';

function describe(statuses: readonly CaptureStatus[]): string {
  const read = statuses.reduce((sum, { bytesRead }) => sum + bytesRead, 0);
  const total = statuses.reduce((sum, { bytesTotal }) => sum + (bytesTotal ?? NaN), 0);
  const megabytes = `${(read / 1e6).toFixed(0)} MB`;
  if (!(total > 0)) return `read ${megabytes}`;
  const share = Math.min(1, read / total);
  const bar = '#'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '.');
  return `[${bar}] ${Math.floor(share * 100)}% ${megabytes}`;
}

/** Shows a progress bar while `work` runs, if standard error is a terminal. */
export async function withProgress(
  statuses: readonly CaptureStatus[],
  work: () => Promise<void>,
): Promise<void> {
  if (!process.stderr.isTTY) return work();
  const timer = setInterval(() => process.stderr.write(CLEAR_LINE + describe(statuses)), REFRESH_MS);
  try {
    await work();
  } finally {
    clearInterval(timer);
    process.stderr.write(CLEAR_LINE);
  }
}
