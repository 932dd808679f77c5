import type { Micros } from '../../util/time';
import type { SourceContext } from '../table';
import type { ProtocolEntry } from './protocol-entry';

export interface ProtocolCount {
  readonly protocol: ProtocolEntry;
  frames: number;
  octets: number;
}

/** Traffic by protocol. */
export class ProtocolCounts {
  readonly byProtocol = new Map<ProtocolEntry, ProtocolCount>();

  add(protocol: ProtocolEntry, frames: number, octets: number): void {
    let count = this.byProtocol.get(protocol);
    if (!count) this.byProtocol.set(protocol, (count = { protocol, frames: 0, octets: 0 }));
    count.frames += frames;
    count.octets += octets;
  }
}

/** A row of protocolDistControlTable. A frame counts at each of its layers. */
export class ProtocolDistribution extends ProtocolCounts {
  readonly createdAt: Micros;

  constructor(
    readonly index: number,
    readonly source: SourceContext,
  ) {
    super();
    this.createdAt = source.probe.clock.now;
  }

  count(highest: ProtocolEntry, frames: number, octets: number): void {
    for (let layer: ProtocolEntry | undefined = highest; layer; layer = layer.parent)
      this.add(layer, frames, octets);
  }
}
