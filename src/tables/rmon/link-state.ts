import { type Micros, Time } from '../../util/time';
import type { SourceContext, Table } from '../table';

/** Whether a source is operational, and since when. */
export class LinkState implements Table {
  /** 0 while it is as it was at the start. */
  changedAt: Micros = 0;
  private last: { isUp: boolean; outages: number } | undefined = undefined;

  constructor(private readonly source: SourceContext) {}

  /** A file is up for as long as it is served. */
  get isUp(): boolean {
    return this.source.kind === 'file' || this.source.status.up;
  }

  /** The count of outages shows one that was over between two flushes. */
  flush(): void {
    const { isUp, last } = this;
    const { kind, clock, status } = this.source;
    // In the first second the capture may not have said how it stands.
    if (kind !== 'interface' || clock.now < Time.Second) return;
    const { outages } = status;
    if (last ? isUp !== last.isUp || outages !== last.outages : outages > 0) this.changedAt = clock.now;
    this.last = { isUp, outages };
  }
}
