import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Mib } from '../../mib/mib';
import { Unfinished } from '../../mib/rows/reading';

const SLICE_MS = 4;

/** Cuts the agent's work into slices, between which capture runs. */
export class Pace {
  private deadline = 0;

  /** Lets other work run, and starts a slice. */
  async pause(): Promise<void> {
    await nextTurn();
    this.deadline = performance.now() + SLICE_MS;
  }

  get isOverdue(): boolean {
    return performance.now() > this.deadline;
  }

  /** Runs `step` until it returns false. One that throws Unfinished is run again in the next slice. */
  async repeat(mib: Mib, step: () => boolean): Promise<void> {
    const startedAt = performance.now();
    const slice = (): boolean => {
      while (step()) if (this.isOverdue) return false;
      return true;
    };
    for (;;) {
      try {
        if (mib.read(slice, this.deadline, startedAt)) return;
      } catch (error) {
        if (!(error instanceof Unfinished)) throw error;
      }
      await this.pause();
    }
  }
}
