// Loaded into the probe with --require. It tells the benchmark what the process has used.
const { isMainThread } = require('node:worker_threads');

function answer({ blockMs = 0 }) {
  // It spins and does not sleep, since a main thread that is held up by work takes a core too.
  for (const end = performance.now() + blockMs; performance.now() < end;);
  const { user, system } = process.cpuUsage();
  process.send({ cpuSeconds: (user + system) / 1e6, megabytes: process.memoryUsage.rss() / 1e6 });
}

// Worker threads load this file too.
if (isMainThread) {
  process.on('message', answer);
  process.on('disconnect', () => process.exit(1));
}
