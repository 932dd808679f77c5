const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { readFile } = require('node:fs/promises');
const { join } = require('node:path');
const { text } = require('node:stream/consumers');
const { pipeline } = require('node:stream/promises');
const { createGzip } = require('node:zlib');
const { ms, pcapHeader, pcapRecords } = require('../../../dist/synthetic');
const { ntpRequest, ntpResponse } = require('../../../dist/synthetic/messages/ntp');
const { EXPORTER } = require('../programs');
const { built } = require('./stamp');

const MOST_SERIES = 10_000;
/** Past either of these the program is ended. */
const CAPS = { megabytes: 1000, seconds: 120 };
const RESPONSE_TIME = ms(40);
const BYSTANDERS = ['oracle', 'ntp'];

/** One TCP and one UDP transaction, of applications that no case uses. */
function bystanders(at, serial) {
  const ends = { client: '192.0.2.1', server: '192.0.2.2', clientPort: 1024 + (serial % 60_000), at };
  return built((s) => {
    s.tcp({ ...ends, port: 1521 })
      .send([0x30, 1, 1])
      .after(RESPONSE_TIME)
      .reply([0x30, 1, 2])
      .close();
    s.udp({ ...ends, port: 123 })
      .send(ntpRequest(serial + 1))
      .after(RESPONSE_TIME)
      .reply(ntpResponse(serial + 1));
  });
}

/** The case's capture, with bystanders woven into each slice. It counts what it yields in `sent`. */
function* capture(slices, sent) {
  yield pcapHeader();
  for (const { at, packets } of slices) {
    const others = bystanders(at, sent.bystanders++);
    const woven = [];
    for (const packet of packets) {
      while (others[0]?.time <= packet.time) woven.push(others.shift());
      woven.push(packet);
    }
    woven.push(...others);
    sent.frames += woven.length;
    yield pcapRecords(woven);
  }
}

function endPastCaps(child) {
  const watch = setInterval(async () => {
    const status = await readFile(`/proc/${child.pid}/status`, 'utf8').catch(() => '');
    if (/VmRSS:\s*(\d+)/.exec(status)?.[1] * 1024 > CAPS.megabytes * 1e6) child.kill('SIGKILL');
  }, 200);
  child.on('exit', () => clearInterval(watch));
}

function faultsIn(exposition, counters, sent) {
  const series = exposition.split('\n').filter((line) => line.startsWith('rmon_'));
  const sum = (selector) => {
    const [name, ...values] = selector.split(' ');
    return series
      .filter((line) => line.startsWith(`${name}{`) && values.every((value) => line.includes(`"${value}"`)))
      .reduce((total, line) => total + Number(line.split(' ').at(-1)), 0);
  };
  const exact = [
    ['rmon_link_frames_total', sent.frames],
    ['rmon_protocol_anomalies_total parser_fault', 0],
    ...BYSTANDERS.flatMap((application) => [
      [`rmon_art_response_seconds_count ${application}`, sent.bystanders],
      [`rmon_art_response_seconds_sum ${application}`, (sent.bystanders * RESPONSE_TIME) / 1e6],
    ]),
  ];
  return [
    ...exact
      .filter(([name, value]) => !(Math.abs(sum(name) - value) < 1e-4))
      .map(([name, value]) => `${name} is ${sum(name)}, not ${value}`),
    ...counters.filter((name) => !(sum(name) > 0)).map((name) => `${name} is 0`),
    ...(series.length > MOST_SERIES ? [`${series.length} series`] : []),
  ];
}

/** Streams a case into `analyze -`. Gives its `frames`, `cpu` seconds and peak `megabytes`, and any `faults`. */
async function runCase({ slices, counters, gzip }, scale, flags = []) {
  const preload = ['--require', join(__dirname, 'report-usage.js')];
  const child = spawn(
    process.execPath,
    [...preload, EXPORTER, 'analyze', '-', '--format', 'prometheus', ...flags],
    {
      stdio: ['pipe', 'pipe', 'pipe', 'pipe'],
      timeout: CAPS.seconds * 1000 * Math.max(1, scale),
      killSignal: 'SIGKILL',
    },
  );
  endPastCaps(child);
  const sent = { frames: 0, bystanders: 0 };
  const stages = [capture(slices(scale), sent), ...(gzip ? [createGzip({ level: 1 })] : []), child.stdin];
  const [[code], writeError, exposition, errors, usage] = await Promise.all([
    once(child, 'exit'),
    pipeline(stages).catch((error) => error),
    ...child.stdio.slice(1).map((stream) => text(stream)),
  ]);
  if (code !== 0 || writeError) {
    const fault = code === null ? 'ended at the cap on memory or time' : errors.trim() || writeError.message;
    return { frames: sent.frames, cpu: NaN, megabytes: NaN, faults: [fault] };
  }
  const { cpu, megabytes } = JSON.parse(usage);
  return { frames: sent.frames, cpu, megabytes, faults: faultsIn(exposition, counters, sent) };
}

module.exports = { runCase };
