import type { Config } from '../../config/schema';
import { type Micros, Time } from '../../util/time';
import type { SourceContext, Table } from '../table';

export type Duplex = 'half' | 'full';

/** The speed and duplex of a source's link: from the configuration, else from the system. */
export class LinkMode implements Table {
  duplexChanges = 0;
  duplexChangedAt: Micros = 0;
  private configured: { speed?: number; duplex?: Duplex } = {};
  private lastKnownDuplex: Duplex | undefined = undefined;

  constructor(private readonly source: SourceContext) {
    this.configure(source.probe.config);
    source.clock.every(Time.Second, () => this.watchDuplex(), { catchUp: 1, ignoresTraffic: true });
  }

  /** In bits per second, if known. */
  get speed(): number | undefined {
    return this.configured.speed ?? this.source.status.speedBitsPerSecond;
  }

  get duplex(): Duplex | undefined {
    return this.configured.duplex ?? this.source.status.duplex;
  }

  configure({ links }: Config): void {
    const own = links.filter(({ source = this.source.name }) => source === this.source.name);
    this.configured = {
      speed: own.findLast(({ speed }) => speed)?.speed,
      duplex: own.findLast(({ duplex }) => duplex)?.duplex,
    };
    this.watchDuplex();
  }

  /** A link that is down has no duplex, which is not a change. */
  private watchDuplex(): void {
    const { duplex, lastKnownDuplex } = this;
    if (duplex === undefined || duplex === lastKnownDuplex) return;
    this.lastKnownDuplex = duplex;
    if (lastKnownDuplex === undefined) return;
    this.duplexChanges++;
    this.duplexChangedAt = this.source.clock.now;
  }
}
