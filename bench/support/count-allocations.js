// Loaded into the probe with --require. At the end it writes how many bytes the main thread's heap has allocated.
const { GCProfiler, getHeapStatistics } = require('node:v8');

const profiler = new GCProfiler();
profiler.start();

process.on('exit', () => {
  const freed = profiler
    .stop()
    .statistics.reduce(
      (sum, { beforeGC, afterGC }) =>
        sum + beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize,
      0,
    );
  process.stderr.write(`\n${freed + getHeapStatistics().used_heap_size}\n`);
});
