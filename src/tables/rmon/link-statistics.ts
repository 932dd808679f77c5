import { Direction } from '../../capture/frame';
import { LinkCounter } from '../../records/link-counts';
import type { Micros } from '../../util/time';
import type { Collection } from '../control-set';
import type { SourceContext } from '../table';

/** The settings of a row that needs nothing but a source. */
export interface SourceSettings {
  /** The source's number. */
  readonly source: number;
}

/** A link's counters from one moment on. It costs the frame path nothing. */
export class LinkStatistics implements Collection<SourceSettings> {
  readonly createdAt: Micros;
  private readonly before: readonly (readonly bigint[])[];
  private readonly droppedBefore: number;

  constructor(
    readonly index: number,
    readonly source: SourceContext,
  ) {
    this.createdAt = source.probe.clock.now;
    this.before = [Direction.In, Direction.Out].map((direction) =>
      Array.from({ length: LinkCounter.Count }, (_, counter) => source.link.total(counter, direction)),
    );
    this.droppedBefore = source.status.droppedFrames ?? 0;
  }

  /** Frames lost before the probe saw them. */
  get drops(): number {
    return Math.max(0, (this.source.status.droppedFrames ?? 0) - this.droppedBefore);
  }

  /** Of both directions, unless one is given. */
  total(counter: LinkCounter, direction?: Direction): bigint {
    if (direction === undefined)
      return this.total(counter, Direction.In) + this.total(counter, Direction.Out);
    return this.source.link.total(counter, direction) - this.before[direction][counter];
  }

  nonUnicast(direction: Direction): bigint {
    return this.total(LinkCounter.Broadcast, direction) + this.total(LinkCounter.Multicast, direction);
  }
}
