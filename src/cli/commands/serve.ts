import { Router } from 'express';
import type { Measurement } from '../../engine/measurement';
import { putWorkersFirst } from '../../engine/threads/priority';
import { Detail, Views } from '../../overview';
import { VERSION } from '../../util/version';
import { apiRoutes } from '../../web/api/routes';
import { captureBufferRouter } from '../../web/capture-buffers';
import { parseListenAddress } from '../../web/listen-address';
import { pageRoutes } from '../../web/page/routes';
import { startWebServer } from '../../web/server';
import { readConfiguration } from '../configuration';
import { DEFAULT_LISTEN_ADDRESS, type ServeFlags } from '../flags';
import { serviceLogger } from '../logging';
import { attachLive, chooseMeasurements, superviseKeyLog } from '../measurements';
import { Probe } from '../probe';
import { Reloader, reloadFamilies } from '../reloader';
import { Service } from '../service';
import { type HangUps, stopSignal } from '../signals';
import { openAll, readFiles, reportParserFault } from '../sources';
import { warnOfUnusedSettings } from '../unused-settings';

const FAULT_REPORT_MS = 60_000;

/** No two probes on a host listen on one address. Port 0 names none, and then their sources must do. */
function instanceOf(address: string, measurements: readonly Measurement[]): string {
  return parseListenAddress(address).port === 0 ? measurements.map(({ name }) => name).join() : address;
}

export async function serve(flags: ServeFlags, onHangUp: HangUps): Promise<void> {
  const stopped = stopSignal();
  const log = await serviceLogger(flags);
  const configuration = await readConfiguration(flags);
  const measurements = await chooseMeasurements(flags, configuration.config, log);
  await openAll(measurements);
  superviseKeyLog(measurements, configuration.config, log);
  const probe = await Probe.create(configuration, measurements);
  warnOfUnusedSettings(configuration, measurements, log);
  const { engine, collector } = probe;
  const listenAddresses = flags['web.listenAddress'] ?? [DEFAULT_LISTEN_ADDRESS];
  const instance = instanceOf(listenAddresses[0], measurements);
  const service = await Service.create(probe, measurements, configuration, instance, log);
  const reloader = new Reloader(async () => service.reconfigure(await readConfiguration(flags)), log);
  collector.register(reloadFamilies, reloader);
  await service.start(configuration);
  const attached = await attachLive(measurements, engine);
  // The reloader has logged the reason already.
  onHangUp(() => void reloader.reload().catch(() => {}));

  let ready = false;
  const web = await startWebServer({
    listenAddresses,
    allowedHosts: flags['web.allowedHost'],
    webConfigFile: flags['web.config.file'],
    maxScrapes: flags['web.maxRequests'],
    reload: flags['web.enableLifecycle'] ? () => reloader.reload() : undefined,
    isReady: () => ready,
    routers: [
      Router().use('/api/v1', captureBufferRouter(engine)),
      apiRoutes(new Views(probe, Detail.Full)),
      pageRoutes(),
    ],
    collector,
    logger: log,
  });
  log.info(`rmon-exporter ${VERSION} reads ${measurements.map(({ name }) => name).join(', ')}`);
  for (const url of web.urls) log.info(`listening on ${url}/`);
  setInterval(
    () => engine.sources.forEach((source) => reportParserFault(source, log)),
    FAULT_REPORT_MS,
  ).unref();

  if (measurements.some(({ kind }) => kind === 'interface')) putWorkersFirst();
  const live = attached.map((measurement) => measurement.run());
  const files = readFiles(measurements, engine, log).then(() => {
    ready = true;
    if (live.length < measurements.length) service.flush();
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
