// Tells stalls that are the machine's from the probe's: no other process can hold up a real-time one.
const { spawn, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const { cpus } = require('node:os');
const { monitorEventLoopDelay } = require('node:perf_hooks');

const RESOLUTION_MS = 10;
/** Each watcher is a Node process. */
const MOST_CORES = 4;

const onCore = (core) => ['--fifo', '1', 'taskset', '--cpu-list', String(core)];

/** Resolves to a function that ends the watch and gives the longest pause in ms, or NaN if it may not watch. */
async function watchMachinePauses() {
  const watchers = [...cpus().keys()]
    .filter((core) => spawnSync('chrt', [...onCore(core), 'true']).status === 0)
    .slice(0, MOST_CORES)
    .map((core) =>
      spawn('chrt', [...onCore(core), process.execPath, __filename], {
        stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
      }),
    );
  const answers = () => Promise.all(watchers.map(async (watcher) => (await once(watcher, 'message'))[0]));
  await answers();
  return async () => {
    for (const watcher of watchers) watcher.send('end');
    return watchers.length > 0 ? Math.max(...(await answers())) : NaN;
  };
}

module.exports = { watchMachinePauses };

if (require.main === module) {
  const delays = monitorEventLoopDelay({ resolution: RESOLUTION_MS });
  delays.enable();
  process.once('message', () => process.send(delays.max / 1e6 - RESOLUTION_MS, () => process.exit()));
  process.send('watching');
}
