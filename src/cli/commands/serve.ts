import { Router } from 'express';
import { defaultRouteInterface } from '../../capture/interfaces';
import type { Config } from '../../config/schema';
import { InlineMeasurement, type Measurement } from '../../engine/measurement';
import { putWorkersFirst } from '../../engine/threads/priority';
import { ThreadedMeasurement } from '../../engine/threads/threaded-measurement';
import { Detail, Views } from '../../overview';
import type { Logger } from '../../util/logger';
import { VERSION } from '../../util/version';
import { apiRoutes } from '../../web/api/routes';
import { captureBufferRouter } from '../../web/capture-buffers';
import { pageRoutes } from '../../web/page/routes';
import { startWebServer } from '../../web/server';
import { readConfiguration } from '../configuration';
import type { ServeFlags } from '../flags';
import { checkKeyLog, watchKeyLog } from '../key-log';
import { serviceLogger } from '../logging';
import { configuredSources, Probe } from '../probe';
import { Reloader, reloadFamilies } from '../reloader';
import { Service } from '../service';
import { type HangUps, stopSignal } from '../signals';
import { fileMeasurements, openAll, readFiles, reportParserFault } from '../sources';

const FAULT_REPORT_MS = 60_000;

function liveMeasurement(name: string, { capture, taps }: Config, log: Logger): Measurement {
  return new ThreadedMeasurement({ name, tap: taps.find((each) => each.name === name) }, name, capture, log);
}

/** In the order of their numbers: interfaces, files, the demo. */
async function chooseMeasurements(flags: ServeFlags, config: Config, log: Logger): Promise<Measurement[]> {
  const { read = [], demo = false } = flags;
  let interfaces = flags.interface ?? [];
  if (interfaces.length === 0 && read.length === 0 && !demo) {
    interfaces = configuredSources(config);
    if (interfaces.length === 0) interfaces = [await defaultRouteInterface()];
  }
  const measurements = [
    ...interfaces.map((name) => liveMeasurement(name, config, log)),
    ...fileMeasurements(
      read.map((path) => [path]),
      config.capture,
      log,
    ),
  ];
  if (demo)
    measurements.push(
      new InlineMeasurement(new (await import('../../synthetic/demo-source.js')).DemoSource()),
    );
  return measurements;
}

export async function serve(flags: ServeFlags, onHangUp: HangUps): Promise<void> {
  const stopped = stopSignal();
  const log = await serviceLogger(flags);
  const configuration = await readConfiguration(flags);
  const measurements = await chooseMeasurements(flags, configuration.config, log);
  await openAll(measurements);
  const isAllStored = measurements.every(({ status }) => status.bytesTotal !== undefined);
  (isAllStored ? checkKeyLog : watchKeyLog)(configuration.config.tls, log);
  const probe = await Probe.create(configuration, measurements);
  const { engine, collector } = probe;
  const service = await Service.create(probe, measurements, configuration, log);
  const reloader = new Reloader(async () => service.reconfigure(await readConfiguration(flags)), log);
  collector.register(reloadFamilies, reloader);
  await service.start(configuration);
  for (const [position, measurement] of measurements.entries())
    if (measurement.kind !== 'file') await measurement.attach(engine.sources[position]);
  // The reloader has logged the reason already.
  onHangUp(() => void reloader.reload().catch(() => {}));

  let ready = false;
  const web = await startWebServer({
    listenAddress: flags['web.listenAddress'],
    webConfigFile: flags['web.config.file'],
    maxScrapes: flags['web.maxRequests'],
    reload: flags['web.enableLifecycle'] ? () => reloader.reload() : undefined,
    isReady: () => ready,
    routers: [
      Router().use('/api/v1', captureBufferRouter(engine)),
      apiRoutes(new Views(probe, Detail.Live)),
      pageRoutes(),
    ],
    collector,
    logger: log,
  });
  log.info(`rmon-exporter ${VERSION} reads ${measurements.map(({ name }) => name).join(', ')}`);
  log.info(`listening on ${web.url}/`);
  setInterval(
    () => engine.sources.forEach((source) => reportParserFault(source, log)),
    FAULT_REPORT_MS,
  ).unref();

  if (measurements.some(({ kind }) => kind === 'interface')) putWorkersFirst();
  const live = measurements.filter(({ kind }) => kind !== 'file').map((measurement) => measurement.run());
  const files = readFiles(measurements, engine, log).then(() => {
    ready = true;
    if (live.length < measurements.length) void service.otlp.flush();
  });
  // A source that fails ends the process; one that merely ends does not.
  const signal = await Promise.race([stopped, Promise.all([...live, files]).then(() => stopped)]);

  log.info(`stopping on ${signal}`);
  for (const measurement of measurements) measurement.stop();
  await Promise.allSettled(live);
  await Promise.all([web.close(), service.close()]);
  // Standard input, or a library's retry timer, may still hold the event loop.
  process.exit(0);
}
