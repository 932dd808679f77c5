import type { Config } from '../../../config/schema';
import { Histogram, HistogramLayout } from '../../../store/histogram';
import { type Micros, Time } from '../../../util/time';
import type { ProbeContext } from '../../table';
import { DEFAULT_BOUNDARIES, Responsiveness, toObserved } from '../apm/responsiveness';

/** The lower limits of RTM's fourteen buckets, in milliseconds. */
export const RTM_BUCKET_LIMITS: readonly number[] = [
  0, 1, 2, 5, 10, 25, 50, 100, 250, 500, 1000, 2500, 5000, 10_000,
];

const DELAY_MS = [0.1, 0.5, ...RTM_BUCKET_LIMITS.slice(1)];
const RESPONSE_MS = [0.1, 0.25, 0.5, 1, 2.5, 5, 10, 25, 50, 100, 200, 400, 800, 2000, 5000, 10_000, 30_000];
const ROUND_TRIP_MS = [0.1, 1, 5, 20, 50, 100, 300];
const HANDSHAKE_MS = [1, 5, 20, 50, 100, 250, 1000];

export function microsOf(milliseconds: readonly number[]): Micros[] {
  return milliseconds.map((value) => value * Time.Millisecond);
}

/** The layout of the histogram of one responsiveness type. `boundaries` are in the MIB's unit. */
export function responsivenessLayout(
  type: Responsiveness,
  boundaries: readonly number[],
  { histograms }: Config,
): HistogramLayout {
  const bounds = boundaries.map((boundary) => toObserved(type, boundary));
  if (type === Responsiveness.Transaction) return latencyLayout(bounds, histograms);
  return new HistogramLayout(bounds, { perUnit: type === Responsiveness.Streaming ? 1_000_000 : 1 });
}

function latencyLayout(bounds: readonly Micros[], options: Config['histograms']): HistogramLayout {
  const { high_resolution: exponential, exemplars } = options;
  return new HistogramLayout(bounds, { perUnit: Time.Second, exponential, exemplars });
}

/** The buckets of the per-application histograms, for all sources. */
export class Layouts {
  response!: HistogramLayout;
  responsiveness!: HistogramLayout;
  throughput!: HistogramLayout;
  streaming!: HistogramLayout;
  delay!: HistogramLayout;
  roundTrip!: HistogramLayout;
  handshake!: HistogramLayout;

  constructor(private readonly probe: ProbeContext) {
    this.configure(probe.config);
  }

  configure(config: Config): void {
    const { art, apm, histograms } = config;
    const ofApm = (
      type: Responsiveness,
      key: 'transaction' | 'throughput' | 'streaming',
      more: number[] = [],
    ): HistogramLayout => {
      const configured = apm.applications.flatMap((application) => application[key]?.boundaries ?? []);
      return responsivenessLayout(type, [...DEFAULT_BOUNDARIES[type], ...configured, ...more], config);
    };
    const ofArt = [art, ...art.reports].flatMap(({ boundaries }) => boundaries);
    this.response = latencyLayout([...microsOf(RESPONSE_MS), ...ofArt], histograms);
    this.responsiveness = ofApm(Responsiveness.Transaction, 'transaction', DELAY_MS);
    this.throughput = ofApm(Responsiveness.Throughput, 'throughput');
    this.streaming = ofApm(Responsiveness.Streaming, 'streaming');
    this.delay = latencyLayout(microsOf(DELAY_MS), histograms);
    this.roundTrip = latencyLayout(microsOf(ROUND_TRIP_MS), histograms);
    this.handshake = latencyLayout(microsOf(HANDSHAKE_MS), histograms);
  }

  /** The same histogram if it has this layout already, else an empty one that starts now. */
  fit(histogram: Histogram | undefined, layout: HistogramLayout): Histogram {
    if (histogram?.layout.equals(layout)) return histogram;
    return new Histogram(layout, histogram && this.probe.clock.wallTime());
  }
}
