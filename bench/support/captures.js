const { createHash } = require('node:crypto');
const fs = require('node:fs');
const { join } = require('node:path');
const { pcapHeader, pcapRecords, Random, Scenario, seconds } = require('../../dist/synthetic');
const { WORKLOADS } = require('./workloads');

const DATA = join(__dirname, '..', 'data');
const FULL_SIZE = { conversations: 150_000, clients: 5_000 };
const CONVERSATIONS_PER_SECOND = 800;

const sizeOf = (name) => ({ ...FULL_SIZE, ...WORKLOADS[name].size });

/** Yields the packets a second at a time, and adds what they hold to `facts`. */
function* generate(name, scale, facts) {
  const { start, ipv6 = false, transform = (packets) => packets } = WORKLOADS[name];
  const clients = Math.ceil(sizeOf(name).clients * scale);
  const world = { scenario: new Scenario(), random: new Random(1), clients, ipv6 };
  const conversations = Math.ceil(sizeOf(name).conversations * scale);
  Object.assign(facts, { conversations, frames: 0, bytes: 0, responses: {} });
  const takeBefore = (time) => {
    const packets = transform(world.scenario.takeBefore(time));
    facts.frames += packets.length;
    for (const packet of packets) facts.bytes += packet.wireLength;
    return packets;
  };
  for (let index = 0; index < conversations; index++) {
    const time = seconds(index) / CONVERSATIONS_PER_SECOND;
    if (index % CONVERSATIONS_PER_SECOND === 0) yield takeBefore(time);
    world.scenario.at(time);
    for (const [application, count] of Object.entries(start(world))) {
      facts.responses[application] = (facts.responses[application] ?? 0) + count;
    }
  }
  yield takeBefore(Infinity);
}

/** A hash of a small sample, so that a cached capture goes stale when the generator's output changes. */
function fingerprint(name) {
  const hash = createHash('sha256').update(JSON.stringify([sizeOf(name), CONVERSATIONS_PER_SECOND]));
  for (const packets of generate(name, 0.002, {})) hash.update(pcapRecords(packets));
  return hash.digest('hex');
}

/**
 * A workload's capture, generated on first use: its `path`, its `frames`, `bytes`, `conversations`
 * and `responses` by application, and a function to `remove` it.
 */
function captureOf(name, scale) {
  const path = join(DATA, `${name}-x${scale}.pcap`);
  const factsPath = `${path}.json`;
  const remove = () => [path, factsPath].forEach((file) => fs.rmSync(file, { force: true }));
  const facts = { fingerprint: fingerprint(name) };
  if (fs.existsSync(path) && fs.existsSync(factsPath)) {
    const cached = JSON.parse(fs.readFileSync(factsPath, 'utf8'));
    if (cached.fingerprint === facts.fingerprint) return { ...cached, path, remove };
  }
  console.error(`Generating ${path}`);
  fs.mkdirSync(DATA, { recursive: true });
  remove();
  try {
    fs.writeFileSync(path, pcapHeader());
    for (const packets of generate(name, scale, facts)) fs.appendFileSync(path, pcapRecords(packets));
    fs.writeFileSync(factsPath, JSON.stringify(facts));
  } catch (error) {
    remove();
    throw error;
  }
  return { ...facts, path, remove };
}

module.exports = { captureOf };
