import { constants, getPriority, setPriority } from 'node:os';

const NICER_BY = 10;

/**
 * Lets the workers that have been started come before the main thread where cores are short, as their
 * records can wait in the queue for longer than their frames can in the kernel. Only Linux sets this by thread.
 */
export function putWorkersFirst(): void {
  if (process.platform !== 'linux') return;
  try {
    setPriority(Math.min(constants.priority.PRIORITY_LOW, getPriority() + NICER_BY));
  } catch {
    // A sandbox may forbid it, and capture works without.
  }
}
