const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { readdirSync, readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { EXPORTER, findProgram, inTempFolder } = require('./programs');

const COMMUNITY = 'benchmark';
const PATIENCE_MS = 120_000;
/** The unit of CPU time in /proc (USER_HZ). */
const TICKS_PER_SECOND = 100;
/** The `snmp` section that `walk` needs. */
const AGENT = { listen: '127.0.0.1:0', communities: [{ name: COMMUNITY }] };

/** The sum of a metric's series that have this text among their labels. */
function sumOf(exposition, metric, label = '') {
  return exposition
    .split('\n')
    .filter((line) => line.startsWith(`${metric}{`) && line.includes(label))
    .reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
}

/** A running `serve`, on free loopback ports. */
class Probe {
  log = '';

  constructor(exporter, args, nodeFlags) {
    const node = [...nodeFlags, '--require', join(__dirname, 'preload.js')];
    this.child = spawn(process.execPath, [...node, exporter, '--web.listen-address=127.0.0.1:0', ...args], {
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      // Where the probe exports to is for the measure to say.
      env: Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('OTEL_'))),
    });
    this.child.stderr.setEncoding('utf8').on('data', (text) => (this.log += text));
    this.exited = once(this.child, 'exit');
  }

  async ready() {
    const deadline = Date.now() + PATIENCE_MS;
    while (Date.now() < deadline && this.child.connected) {
      this.url ??= /listening on (http:\/\/[\d.]+:\d+)\D/.exec(this.log)?.[1];
      if (this.url && (await this.get('/-/ready')).status === 200) return;
      await sleep(5);
    }
    throw new Error(`the probe did not get ready:\n${this.log}`);
  }

  async get(path) {
    const start = performance.now();
    const response = await fetch(this.url + path, { signal: AbortSignal.timeout(PATIENCE_MS) });
    return { status: response.status, text: await response.text(), ms: performance.now() - start };
  }

  /** Asks for gzip, as Prometheus does. The time includes unpacking it. */
  async scrape() {
    const answer = await this.get('/metrics');
    if (answer.status !== 200) throw new Error(`/metrics answered ${answer.status}`);
    return answer;
  }

  /** What preload.js reports. With `blockMs`, it first keeps the main thread busy for that long. */
  async usage(request = {}) {
    this.child.send(request);
    const [usage] = await once(this.child, 'message', { signal: AbortSignal.timeout(PATIENCE_MS) });
    return usage;
  }

  /** Linux's high-water mark of resident memory. That of getrusage would start at this process's own. */
  peakMegabytes() {
    const [, kibibytes] = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${this.child.pid}/status`, 'utf8'));
    return (kibibytes * 1024) / 1e6;
  }

  /** The CPU seconds so far of the `main` thread, and of all the `others` together. Linux only. */
  threadSeconds() {
    const { pid } = this.child;
    const seconds = { main: 0, others: 0 };
    for (const thread of readdirSync(`/proc/${pid}/task`)) {
      const stat = readFileSync(`/proc/${pid}/task/${thread}/stat`, 'utf8');
      // Fields 14 and 15, counted from after field 2: that is the thread's name, which may hold spaces.
      const [user, system] = stat
        .slice(stat.lastIndexOf(')') + 2)
        .split(' ')
        .slice(11)
        .map(Number);
      seconds[Number(thread) === pid ? 'main' : 'others'] += (user + system) / TICKS_PER_SECOND;
    }
    return seconds;
  }

  /** Runs snmpbulkwalk, which fails on an OID out of order. Gives the values seen, also when `signal` ends it. */
  async walk(oid, signal) {
    const [, agent] = /SNMP agent on udp ([\d.]+:\d+)/.exec(this.log);
    const options = ['-v2c', '-c', COMMUNITY, '-m', '', '-Onq', '-Cr200', '-t30', '-r0'];
    const walker = spawn(findProgram('snmpbulkwalk'), [...options, agent, oid]);
    const stop = () => walker.kill();
    signal?.addEventListener('abort', stop);
    let [values, complaint] = [0, ''];
    walker.stdout.on('data', (chunk) => {
      for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) values++;
    });
    walker.stderr.on('data', (text) => (complaint += text));
    const [code] = await once(walker, 'close');
    signal?.removeEventListener('abort', stop);
    if (code !== 0 && !signal?.aborted) throw new Error(`snmpbulkwalk failed: ${complaint.trim()}`);
    return values;
  }
}

/** Starts a probe, hands it to `use` once it is ready, and ends it afterwards. */
function withProbe({ args, config, nodeFlags = [], exporter = EXPORTER }, use) {
  return inTempFolder(async (folder) => {
    const file = join(folder, 'config.yml');
    if (config) writeFileSync(file, JSON.stringify(config));
    const start = performance.now();
    const probe = new Probe(exporter, config ? [...args, '--config.file', file] : args, nodeFlags);
    try {
      await probe.ready();
      probe.readySeconds = (performance.now() - start) / 1000;
      return await use(probe);
    } finally {
      probe.child.kill('SIGKILL');
      await probe.exited;
    }
  });
}

module.exports = { AGENT, sumOf, withProbe };
