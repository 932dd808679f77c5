import type { ProbeContext } from '../table';
import { ProtocolDirectory } from './protocol-directory';

/** The batches of all sources. Drain them before reading or changing anything that they feed. */
export class PendingTraffic {
  readonly holders: { drain(): void }[] = [];

  constructor(probe: ProbeContext) {
    probe.shared(ProtocolDirectory).beforeChange = () => this.drain();
  }

  drain(): void {
    for (const holder of this.holders) holder.drain();
  }
}
