import type { TableUsage } from '../../store/table-usage';
import { Address } from '../../util/address';
import { endpointKey } from '../framework/endpoint-key';

/** Ticks per second, by payload type. 0 marks one whose timestamps do not follow the clock. */
export type ClockRates = ReadonlyMap<number, number>;

const MAX_MEDIA_PER_DESCRIPTION = 16;

function addressIn(section: string): Address | undefined {
  return Address.parse(/^c=IN IP[46] ([\da-f.:]+)/im.exec(section)?.[1] ?? '');
}

/** Where SDP (RFC 8866) has said that media will go. When it is full, the older half makes room. */
export class MediaDirectory implements TableUsage {
  readonly name = 'media_endpoints';
  readonly capacity = 16_384;
  readonly refusals = 0;
  evictions = 0;
  private newer = new Map<number, ClockRates>();
  private older = new Map<number, ClockRates>();

  get size(): number {
    return this.newer.size + this.older.size;
  }

  announce(description: string): void {
    const [common, ...media] = description.split(/^m=/m, 1 + MAX_MEDIA_PER_DESCRIPTION);
    for (const section of media) {
      const port = Number(/^\w+ (\d{1,5})\S* \S*RTP/.exec(section)?.[1]);
      const address = addressIn(section) ?? addressIn(common);
      if (!address || !(port > 0 && port < 65_536)) continue;
      const rates = new Map<number, number>();
      for (const [, type, codec, rate] of section.matchAll(/^a=rtpmap:(\d{1,3}) ([\w.-]+)\/(\d{1,7})/gm)) {
        // The packets of one DTMF tone all carry the time at which it began.
        rates.set(Number(type) & 0x7f, codec.toLowerCase() === 'telephone-event' ? 0 : Number(rate));
      }
      this.add(endpointKey(address, port), rates);
    }
  }

  /** Hosts that share a key do no harm, since an entry only vouches for what looks like RTP anyway. */
  find(address: Address, port: number): ClockRates | undefined {
    const key = endpointKey(address, port);
    return this.newer.get(key) ?? this.older.get(key);
  }

  private add(key: number, rates: ClockRates): void {
    if (this.newer.size >= this.capacity / 2) {
      this.evictions += this.older.size;
      this.older = this.newer;
      this.newer = new Map();
    }
    this.newer.set(key, rates);
  }
}
