import type { Mib } from '../../mib/mib';
import { compareOids, type Oid } from '../../mib/model/oid';
import { during, Unfinished } from '../../mib/rows/reading';
import { giveWay } from '../../util/backlog';

const SLICE_MS = 4;
/** Settling visits every flow that has changed, so doing it for each slice would multiply the cost of capture. */
const SETTLING_GAP_MS = 1000;
const MOST_WALKS = 16;

/** Cuts the agent's work into slices, between which capture runs. */
export class Pace {
  private deadline = 0;
  private settledAt = -Infinity;
  private readonly walkEnds: Oid[] = [];

  /** Lets other work run, and starts a slice. */
  async pause(): Promise<void> {
    await giveWay();
    this.deadline = performance.now() + SLICE_MS;
  }

  get isOverdue(): boolean {
    return performance.now() > this.deadline;
  }

  /** Notes the last OID of an answer, from which a walk will ask again. */
  reached(oid: Oid): void {
    if (this.walkEnds.push(oid) > MOST_WALKS) this.walkEnds.shift();
  }

  /** Whether a request takes up where an earlier answer ended. */
  continuesWalk(varbinds: readonly { oid: Oid }[]): boolean {
    const at = this.walkEnds.findIndex((end) => varbinds.some(({ oid }) => compareOids(oid, end) === 0));
    if (at >= 0) this.walkEnds.splice(at, 1);
    return at >= 0;
  }

  /**
   * Runs `step` until it returns false. One that throws Unfinished is run again in the next slice.
   * The tables are settled first, unless this is the middle of a walk and they were a moment ago.
   */
  async repeat(mib: Mib, isMidWalk: boolean, step: () => boolean): Promise<void> {
    const startedAt = performance.now();
    if (!isMidWalk || startedAt - this.settledAt > SETTLING_GAP_MS) {
      mib.context.engine.settle();
      this.settledAt = startedAt;
    }
    const slice = (): boolean => {
      while (step()) if (this.isOverdue) return false;
      return true;
    };
    for (;;) {
      try {
        if (during({ startedAt, deadline: this.deadline }, slice)) return;
      } catch (error) {
        if (!(error instanceof Unfinished)) throw error;
      }
      await this.pause();
    }
  }
}
