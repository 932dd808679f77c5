const fs = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { ms, pcapHeader, pcapRecords, Scenario, seconds } = require('../../dist/synthetic');
const { everyTableCommand, printTimings } = require('../support/analysis');
const { run: runProgram, timeInTurns } = require('../support/programs');

const SOURCES = 1_000_000;
const DURATION = 100;
const LIMITS = { series: 10_000, megabytes: 400 };
const STEADY = Array.from({ length: 50 }, (_, index) => `10.0.0.${index + 1}`);
const LATE = '10.7.7.7';
const SERVER = '10.9.9.9';
const SOURCE_ADDRESS_AT = 26;

const octetsOf = (packets) => packets.reduce((sum, { wireLength }) => sum + Math.max(wireLength, 60) + 4, 0);

/** Writes the capture. Returns its octets in all, and those that each steady talker sent. */
function generate(path, perSecond) {
  const scenario = new Scenario();
  scenario.tcp({ server: SERVER, handshake: false }).syn();
  const [syn] = scenario.takeBefore(Infinity);
  const facts = { total: 0, steady: 0 };
  let scanned = 0;
  fs.writeFileSync(path, pcapHeader());
  for (let second = 0; second < DURATION; second++) {
    scenario.at(seconds(second));
    for (const client of STEADY)
      scenario.tcp({ client, server: SERVER }).request('GET /').after(ms(5)).respond(200).close();
    const late = scenario.udp({ client: LATE, server: SERVER, port: 40_000, clientPort: 40_001 });
    for (let i = 0; second >= DURATION * 0.7 && i < 100; i++) late.after(ms(1)).send(Buffer.alloc(1400));
    const packets = scenario.takeBefore(Infinity);
    const first = scenario.host(STEADY[0]).address;
    facts.steady += octetsOf(
      packets.filter(({ bytes }) => bytes.indexOf(first, SOURCE_ADDRESS_AT) === SOURCE_ADDRESS_AT),
    );
    for (let i = 0; i < perSecond; i++) {
      const bytes = Buffer.from(syn.bytes);
      // An odd factor scatters the sources over 64.0.0.0/2 without a repeat, so each has a subnet to itself.
      bytes.writeUInt32BE(0x40000000 | (Math.imul(++scanned, 0x9e3779b1) & 0x3fffffff), SOURCE_ADDRESS_AT);
      packets.push({ ...syn, bytes, time: seconds(second + i / perSecond) });
    }
    facts.total += octetsOf(packets);
    fs.appendFileSync(path, pcapRecords(packets.sort((a, b) => a.time - b.time)));
  }
  return facts;
}

function check(holds, fault) {
  if (!holds) throw new Error(fault);
}

function run({ scale, runs }) {
  const folder = fs.mkdtempSync(join(tmpdir(), 'rmon-scan-'));
  try {
    const path = join(folder, 'scan.pcap');
    const facts = generate(path, Math.ceil((SOURCES * scale) / DURATION));
    const command = everyTableCommand({ path });
    const series = runProgram(command)
      .stdout.split('\n')
      .filter((line) => line.startsWith('rmon_'));
    const sent = new Map(
      series.flatMap((line) => {
        const [, host, value] = /^rmon_host_sent_bytes_total\{.*host="(.*)"\} (\S+)/.exec(line) ?? [];
        return host ? [[host, Number(value)]] : [];
      }),
    );
    check(series.length <= LIMITS.series, `${series.length} series`);
    for (const host of STEADY)
      check(sent.get(host) === facts.steady, `${host} has ${sent.get(host)} octets, not ${facts.steady}`);
    check(sent.get(LATE) > 0, 'the late talker has no series');
    const total = [...sent.values()].reduce((sum, value) => sum + value);
    check(total === facts.total, `hosts and other add up to ${total}, not ${facts.total}`);
    console.log(
      `${series.length} series. Steady and late talkers have theirs, and hosts plus other equal the total.`,
    );
    const [timing] = timeInTurns([command], runs);
    printTimings(['rmon-exporter'], [timing]);
    check(!(timing.megabytes >= LIMITS.megabytes), `the peak is not under ${LIMITS.megabytes} MB`);
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

module.exports = { summary: 'a SYN scan from a million addresses, among steady traffic', run };
