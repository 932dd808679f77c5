import type { Event } from '../../../records/events';
import { Histogram, HistogramLayout } from '../../../store/histogram';
import { Time } from '../../../util/time';
import type { Table } from '../../table';
import { microsOf } from './layouts';

const JITTER = new HistogramLayout(microsOf([1, 2, 5, 10, 20, 30, 50, 100]), { perUnit: Time.Second });

/** The packets, loss and jitter of one source's RTP streams. */
export class MediaQuality implements Table {
  packets = 0;
  lostPackets = 0;
  private readonly jitterCounts = new Float64Array(JITTER.bounds.length + 1);
  private jitterSum = 0;

  /** Weighted by packets, so that it does not depend on how often streams report. */
  get jitter(): Histogram {
    return Histogram.fromCounts(JITTER, this.jitterCounts, this.jitterSum);
  }

  media({ packets, lostPackets, jitter }: Event<'media'>): void {
    this.packets += packets;
    this.lostPackets += lostPackets;
    if (jitter < 0) return;
    this.jitterCounts[JITTER.bucketOf(jitter)] += packets;
    this.jitterSum += jitter * packets;
  }
}
