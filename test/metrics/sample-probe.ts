import { Collector } from '../../src/metrics/collector';
import { familyGroup } from '../../src/metrics/family';
import { Histogram, HistogramLayout, type LayoutOptions } from '../../src/store/histogram';
import { Time } from '../../src/util/time';
import { startWebServer, type WebOptions } from '../../src/web/server';
import { onCleanup } from '../support/processes';

interface SampleSource {
  name: string;
  frames: number;
  speed: number;
  hosts: Map<string, number>;
  latency: Histogram;
}

const link = familyGroup<SampleSource>('link');
const families = [
  link.counter({
    name: 'rmon_link_frames_total',
    help: 'Frames, "good" or\nnot \\ at all.',
    mib: ['etherStatsPkts'],
    labels: ['direction'],
    collect: (source, emit) => emit(source.frames, ['in']),
  }),
  link.gauge({
    name: 'rmon_link_speed_bytes_per_second',
    help: 'Speed.',
    collect: (source, emit) => emit(source.speed),
  }),
  familyGroup<SampleSource>('host').counter({
    name: 'rmon_host_sent_bytes_total',
    help: 'Bytes sent.',
    labels: ['host'],
    collect: (source, emit) => source.hosts.forEach((bytes, host) => emit(bytes, [host])),
  }),
  familyGroup<SampleSource>('art').histogram({
    name: 'rmon_art_response_seconds',
    help: 'Response time.',
    labels: ['application'],
    collect: (source, emit) => emit(source.latency, ['http']),
  }),
];

/** A collector over one source whose numbers a test sets. Latency buckets end at 100 µs, 10 ms and 1 s. */
export function sampleProbe(options: LayoutOptions = {}) {
  const layout = new HistogramLayout([100, 10_000, 1_000_000], { perUnit: Time.Second, ...options });
  const source: SampleSource = {
    name: 'eth0',
    frames: 7,
    speed: 125,
    hosts: new Map(),
    latency: new Histogram(layout),
  };
  const collector = new Collector();
  collector.registerPerSource(families, [source]);
  const log: string[] = [];
  const note = (line: string) => void log.push(line);
  const logger = { info: note, warn: note, error: note };

  async function serve(web: Partial<WebOptions> = {}) {
    const server = await startWebServer({
      listenAddresses: ['127.0.0.1:0'],
      isReady: () => true,
      collector,
      logger,
      ...web,
    });
    onCleanup(() => server.close());
    const [url] = server.urls;
    return { ...server, url, port: Number(new URL(url).port) };
  }
  return { source, collector, logger, log, serve };
}
