// Preloaded into the program. Its own high-water mark is read, as getrusage's starts at the parent's.
const { readFileSync, writeSync } = require('node:fs');
const { isMainThread } = require('node:worker_threads');

function report() {
  const { user, system } = process.cpuUsage();
  const kibibytes = Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]);
  writeSync(3, JSON.stringify({ cpu: (user + system) / 1e6, megabytes: (kibibytes * 1024) / 1e6 }));
}

// Worker threads load this file too, and each has an exit of its own.
if (isMainThread) process.on('exit', report);
