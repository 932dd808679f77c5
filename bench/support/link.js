// A veth pair between two network namespaces with no way out. Both end with the processes in them.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { setTimeout: sleep } = require('node:timers/promises');
const { sumOf } = require('./probe');
const { findProgram, run } = require('./programs');

const WATCHED = 'watched0';
const SENDING = 'sending0';
/** Every IPv4 address in the workloads. */
const TEST_HOSTS = '10.0.0.0/14';
/** Its neighbour discovery would add frames to the counts. */
const NO_IPV6 = 'f=/proc/sys/net/ipv6/conf/default/disable_ipv6; [ ! -e $f ] || echo 1 > $f';
const SETTLING_MS = 10_000;

const ip = (args, prefix = []) => run([...prefix, findProgram('ip'), ...args.split(' ')]).stdout;

class Link {
  device = WATCHED;

  constructor(senderPid) {
    this.asSender = [findProgram('nsenter'), '--net', `--target=${senderPid}`];
    run(['sh', '-c', NO_IPV6]);
    ip('link set lo up');
    // The watching host owns the addresses, but the frames are not for its MAC, so it answers none.
    ip(`route add local ${TEST_HOSTS} dev lo`);
    ip(`link add ${WATCHED} type veth peer name ${SENDING} netns ${senderPid}`);
    ip(`link set ${WATCHED} up`);
    ip(`link set ${SENDING} up`, this.asSender);
  }

  /** Loops a capture with tcpreplay. Gives the seconds of sending, and the frames by the kernel's count. */
  async replay(capture, frames, perSecond) {
    const pace = [`--pps=${perSecond}`, '--pps-multi=100', '--timer=nano'];
    const options = [`--intf1=${SENDING}`, '--preload-pcap', '--loop=0', `--limit=${frames}`, ...pace];
    const [program, ...args] = [...this.asSender, findProgram('tcpreplay'), ...options, capture.path];
    const before = this.framesSent();
    const sender = spawn(program, args);
    const stop = () => sender.kill();
    process.once('exit', stop);
    let output = '';
    for (const stream of [sender.stdout, sender.stderr]) stream.on('data', (text) => (output += text));
    const [code] = await once(sender, 'close');
    process.off('exit', stop);
    const [, seconds] = /sent in ([\d.]+) seconds/.exec(output) ?? [];
    if (code !== 0 || !seconds) throw new Error(`tcpreplay failed: ${output.trim()}`);
    return { seconds: Number(seconds), sent: this.framesSent() - before };
  }

  /** Resolves once this many frames have been sent in all. It fails if `replay`, which sends them, does. */
  async untilSent(frames, replay) {
    while (this.framesSent() < frames) if (await Promise.race([replay, sleep(100)])) return;
  }

  framesSent() {
    return JSON.parse(ip(`-json -stats link show ${SENDING}`, this.asSender))[0].stats64.tx.packets;
  }
}

/** The frames that the probe has `counted` and `dropped` so far, and the `text` of that scrape. */
async function frameCounts(probe) {
  const { text } = await probe.scrape();
  const counted = sumOf(text, 'rmon_link_frames_total');
  return { counted, dropped: sumOf(text, 'rmon_capture_dropped_frames_total'), text };
}

/** Waits for the probe to count or drop each frame sent, and throws if the sum is another. */
async function settledCounts(probe, sent) {
  for (const deadline = Date.now() + SETTLING_MS; ; await sleep(250)) {
    const counts = await frameCounts(probe);
    const { counted, dropped } = counts;
    if (counted + dropped === sent) return counts;
    if (Date.now() > deadline) throw new Error(`${counted} counted and ${dropped} dropped of ${sent}`);
  }
}

/** Gives a measure's `run`, which calls the `onLink(link, settings)` that `file` exports in new namespaces. */
function runOnLink(file) {
  return async (settings) => {
    const args = ['--net', process.execPath, __filename, file, JSON.stringify(settings)];
    const [code] = await once(spawn(findProgram('unshare'), args, { stdio: 'inherit' }), 'exit');
    if (code !== 0) throw new Error('see above');
  };
}

async function main(file, settings) {
  if (JSON.parse(ip('-json route show table all')).length > 0)
    throw new Error('this runs only in a new network namespace');
  const sender = spawn(findProgram('unshare'), ['--net', 'sh', '-c', `${NO_IPV6}; echo; exec cat`]);
  await once(sender.stdout, 'data');
  await require(file).onLink(new Link(sender.pid), JSON.parse(settings));
}

module.exports = { LINK_NEEDS: ['root', 'nsenter'], frameCounts, runOnLink, settledCounts };

if (require.main === module) {
  main(...process.argv.slice(2)).then(
    () => process.exit(0),
    (error) => {
      console.error(error.message);
      process.exit(1);
    },
  );
}
