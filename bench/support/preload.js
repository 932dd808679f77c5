// Loaded into the probe with --require. It tells the benchmark what the process has used.
const { monitorEventLoopDelay } = require('node:perf_hooks');

let delays;

process.on('message', ({ watchStalls }) => {
  const { user, system } = process.cpuUsage();
  process.send({
    cpuSeconds: (user + system) / 1e6,
    megabytes: process.memoryUsage.rss() / 1e6,
    peakMegabytes: (process.resourceUsage().maxRSS * 1024) / 1e6,
    longestStallMs: delays && delays.max / 1e6,
  });
  // Only on request, because its timer would show in the CPU time of an idle probe.
  if (watchStalls) (delays = monitorEventLoopDelay({ resolution: 2 })).enable();
});
process.on('disconnect', () => process.exit(1));
