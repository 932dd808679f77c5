import { Router } from 'express';
import type { CaptureSource } from '../../capture/capture-source';
import { InterfaceSource } from '../../capture/interface-source';
import { defaultRouteInterface } from '../../capture/interfaces';
import { TapSource } from '../../capture/tap-source';
import type { Config } from '../../config/schema';
import { Detail, Views } from '../../overview';
import type { Logger } from '../../util/logger';
import { VERSION } from '../../util/version';
import { apiRoutes } from '../../web/api/routes';
import { captureBufferRouter } from '../../web/capture-buffers';
import { pageRoutes } from '../../web/page/routes';
import { startWebServer } from '../../web/server';
import { readConfiguration } from '../configuration';
import type { ServeFlags } from '../flags';
import { serviceLogger } from '../logging';
import { configuredSources, Probe } from '../probe';
import { Reloader, reloadFamilies } from '../reloader';
import { Service } from '../service';
import { type HangUps, stopSignal } from '../signals';
import { fileCaptures, named, type NamedCapture, openAll, readFiles, reportParserFault } from '../sources';

const FAULT_REPORT_MS = 60_000;

function liveCapture(name: string, { capture, taps }: Config, log: Logger): CaptureSource {
  const port = (device: string): InterfaceSource => new InterfaceSource(device, capture, log);
  const tap = taps.find((each) => each.name === name);
  return tap ? new TapSource(name, [port(tap.in), port(tap.out)]) : port(name);
}

/** In the order of their numbers: interfaces, files, the demo. */
async function chooseCaptures(flags: ServeFlags, config: Config, log: Logger): Promise<NamedCapture[]> {
  const { read = [], demo = false } = flags;
  let interfaces = flags.interface ?? [];
  if (interfaces.length === 0 && read.length === 0 && !demo) {
    interfaces = configuredSources(config);
    if (interfaces.length === 0) interfaces = [await defaultRouteInterface()];
  }
  const captures = [
    ...interfaces.map((name) => named(liveCapture(name, config, log))),
    ...fileCaptures(read, log),
  ];
  if (demo) captures.push(named(new (await import('../../synthetic/demo-source.js')).DemoSource()));
  return captures;
}

export async function serve(flags: ServeFlags, onHangUp: HangUps): Promise<void> {
  const stopped = stopSignal();
  const log = await serviceLogger(flags);
  const configuration = await readConfiguration(flags);
  const captures = await chooseCaptures(flags, configuration.config, log);
  await openAll(captures);
  const probe = await Probe.create(configuration, captures);
  const { engine, collector } = probe;
  const service = await Service.create(probe, captures, configuration, log);
  const reloader = new Reloader(async () => service.reconfigure(await readConfiguration(flags)), log);
  collector.register(reloadFamilies, reloader);
  await service.start(configuration);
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
  log.info(`rmon-exporter ${VERSION} reads ${captures.map(({ name }) => name).join(', ')}`);
  log.info(`listening on ${web.url}/`);
  setInterval(
    () => engine.sources.forEach((source) => reportParserFault(source, log)),
    FAULT_REPORT_MS,
  ).unref();

  const live = captures.flatMap(({ capture }, position) =>
    capture.kind === 'file' ? [] : capture.run(engine.sources[position]),
  );
  const files = readFiles(captures, engine, log).then(() => {
    ready = true;
    if (live.length < captures.length) void service.otlp.flush();
  });
  // A source that fails ends the process; one that merely ends does not.
  const signal = await Promise.race([stopped, Promise.all([...live, files]).then(() => stopped)]);

  log.info(`stopping on ${signal}`);
  for (const { capture } of captures) capture.stop();
  await Promise.allSettled(live);
  await Promise.all([web.close(), service.close()]);
  // Standard input, or a library's retry timer, may still hold the event loop.
  process.exit(0);
}
