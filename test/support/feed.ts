// A test reads the tables at once, where a running probe would flush them within a second.
import type { Source } from '../../src/engine/source';
import { feed, type Packets, type StartOptions, timestampOf } from '../../src/synthetic';

export function feedSource(packets: Packets, source: Source, options?: StartOptions) {
  feed(packets, source.meter, options);
  source.meter.flush();
}

/** Lets the clock run on to this time of the scenario. */
export function idleSource(source: Source, time: number, startSeconds?: number) {
  source.meter.idle(...timestampOf(time, startSeconds));
  source.meter.flush();
}
