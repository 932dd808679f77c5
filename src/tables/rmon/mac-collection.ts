import type { Micros } from '../../common/time';
import type { Collection } from '../common/control-set';
import { type RowLayout, RowTable } from '../common/row-table';
import type { SourceContext } from '../table';
import type { SourceSettings } from './link-statistics';

/** A control row whose table is keyed by MAC addresses. */
export abstract class MacCollection implements Collection<SourceSettings> {
  readonly rows: RowTable;
  readonly createdAt: Micros;
  /** Frames left out: those without MAC addresses, and all of them at a capacity of 0. */
  droppedFrames = 0;

  protected constructor(
    readonly index: number,
    readonly source: SourceContext,
    layout: RowLayout,
    capacity: number,
  ) {
    // Frames from before the row was made must not be settled into it.
    source.settle();
    this.rows = new RowTable(layout, capacity);
    this.createdAt = source.probe.clock.now;
  }
}
