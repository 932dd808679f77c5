import type { SenderDelta, FlowDelta } from '../../records/flow-delta';
import { type RowLayout, RowTable } from '../../store/row-table';
import type { Micros } from '../../util/time';
import type { Collection } from '../control-set';
import type { SourceContext } from '../table';
import type { SourceSettings } from './link-statistics';

function answers(reply: SenderDelta, request: SenderDelta): boolean {
  return (
    reply.sourceMacLow === request.destinationMacLow &&
    reply.destinationMacLow === request.sourceMacLow &&
    reply.sourceMacHigh === request.destinationMacHigh &&
    reply.destinationMacHigh === request.sourceMacHigh
  );
}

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
    this.rows = new RowTable(layout, capacity);
    this.createdAt = source.probe.clock.now;
  }

  /** As SNMP counts rows. */
  get size(): number {
    return this.rows.size;
  }

  /** `reply` went between the same two addresses, in the other direction. */
  protected abstract add(sender: SenderDelta, reply: SenderDelta | undefined, time: Micros): void;

  count({ client, server, time }: FlowDelta): void {
    const clientCounts = this.admits(client);
    const serverCounts = this.admits(server);
    // Both sides nearly always travel between the same two addresses, which halves the look-ups.
    if (clientCounts && serverCounts && answers(server, client)) return this.add(client, server, time);
    if (clientCounts) this.add(client, undefined, time);
    if (serverCounts) this.add(server, undefined, time);
  }

  private admits({ frames, hasMacs }: SenderDelta): boolean {
    if (hasMacs && this.rows.capacity > 0) return frames > 0;
    this.droppedFrames += frames;
    return false;
  }
}
