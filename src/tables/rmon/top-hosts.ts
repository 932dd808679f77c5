import type { Micros } from '../../util/time';
import type { Collection } from '../control-set';
import type { SourceContext } from '../table';
import { TopN } from '../top-n';
import { HostCounter, type MacHosts } from './mac-hosts';

/** Capture sees no bad frames, so there is no counter of errors to rank by. */
const RATE_COUNTERS = {
  in_frames: HostCounter.InFrames,
  out_frames: HostCounter.OutFrames,
  in_bytes: HostCounter.InOctets,
  out_bytes: HostCounter.OutOctets,
  out_errors: undefined,
  out_broadcast_frames: HostCounter.OutBroadcast,
  out_multicast_frames: HostCounter.OutMulticast,
} as const;

export interface RateBase {
  readonly counter: keyof typeof RATE_COUNTERS;
  /** Which of the two report tables has the entries. */
  readonly highCapacity: boolean;
}

export interface TopHostsSettings {
  readonly hostIndex: number;
  readonly rateBase: RateBase;
  /** Of the first report; 0 for none. */
  readonly duration: Micros;
  readonly size: number;
  readonly repeats?: boolean;
}

export interface TopHost {
  readonly address: Buffer;
  readonly rate: number;
}

/** Reports the MAC addresses that gained most in an interval. */
export class TopHosts implements Collection<TopHostsSettings> {
  readonly source: SourceContext;
  readonly report: TopN<TopHost>;

  constructor(
    readonly index: number,
    readonly settings: TopHostsSettings,
    private hosts: MacHosts | undefined,
    source: SourceContext,
  ) {
    const counter = RATE_COUNTERS[settings.rateBase.counter];
    this.source = source;
    this.report = new TopN<TopHost>(
      source.clock,
      {
        table: () => (counter === undefined ? undefined : this.hosts?.rows),
        rate: (slot, gain) => gain(slot, counter!),
        entry: (slot, gain) => ({ address: this.hosts!.address(slot), rate: gain(slot, counter!) }),
      },
      settings.size,
      { repeats: settings.repeats ?? false },
    );
    this.report.start(settings.duration);
  }

  /** A report goes with the host table that it was made from. */
  follow(hosts: MacHosts | undefined): void {
    if (hosts !== this.hosts) this.report.reports.length = 0;
    this.hosts = hosts;
  }

  close(): void {
    this.report.close();
  }
}
