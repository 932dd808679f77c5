// Each case yields slices of traffic for a `scale` (1 is full size), and names the counters that must show its
// refusal, each as a metric and some of its label values.
const {
  encapsulate,
  fragment,
  httpRequest,
  ms,
  Random,
  Scenario,
  seconds,
  tlsClientHello,
  u16,
  zeros,
  bytes,
} = require('../../../dist/synthetic');
const { OPEN_CONNECTIONS, openConnections } = require('./open-connections');
const { AT, built, copies, ongoing, scattered, setClient } = require('./stamp');

const EVICTED_FLOWS = 'rmon_table_evictions_total flows';
const CLOCK_STEPS = 'rmon_capture_clock_steps_total';
const YEAR = seconds(365 * 86_400);
const SYN = built((s) => s.tcp({ handshake: false }).syn());
const times = (count, make) => Array.from({ length: Math.ceil(count) }, (_, index) => make(index));

/** Keys that have one sum, one exclusive or, or the same low bits, and so one hash without a seed. */
function setCollidingKey(frame, _, index) {
  const n = Math.floor(index / 3);
  const [source, destination] = [
    [0x40000000 + n, 0x60000000 - n],
    [0x40000000 ^ n, 0x60000000 ^ n],
    [(n << 16) | 1, (n & 0xffff0000) | 2],
  ][index % 3];
  frame.writeInt32BE(source, AT.source);
  frame.writeInt32BE(destination, AT.destination);
}

/** Ordinary conversations, with new clients, servers, MACs and ports all the time. */
function* churn(slices, period, perSlice) {
  const random = new Random(1);
  const template = built((s) => {
    s.tcp().request().after(ms(5)).respond().close();
    s.udp().query().after(ms(1)).answer();
  });
  const edit = (first) => (frame, from, index) => {
    setClient(frame, from, first + index);
    frame.writeUInt32BE(scattered(first + index), from === 'client' ? 8 : 2);
    frame.writeUInt16BE((first + index) % 50_000, 2 + (from === 'client' ? AT.destination : AT.source));
  };
  for (let slice = 0; slice < slices; slice++) {
    const at = slice * period + random.between(0, ms(50));
    const [{ packets }] = copies(template, perSlice, edit(slice * perSlice), perSlice);
    yield { at, packets: packets.map((packet) => ({ ...packet, time: at + packet.time })) };
  }
}

function* clockSteps(scale) {
  let offset = 0;
  let index = 0;
  for (const { at, packets } of churn(400 * scale, seconds(1), 100)) {
    offset += [YEAR, -YEAR - seconds(60), seconds(3600), -seconds(3600)][index++ % 4];
    yield { at: at + offset, packets: packets.map((packet) => ({ ...packet, time: packet.time + offset })) };
  }
}

/** The steps begin once the flow table has been full, when a sweep costs the most. */
function* stepOnEveryFrame(scale) {
  yield* copies(SYN, 200_000 * scale);
  for (const { at, packets } of copies(SYN, 50_000 * scale)) {
    const start = at + seconds(100);
    const stepped = packets.map((packet, index) => ({
      ...packet,
      time: start + ms(500) + (at < seconds(5) ? (index % 2) * seconds(3600) : (index % 7) * YEAR),
    }));
    yield { at: start, packets: stepped };
  }
}

function fragmentFlood(scale, size) {
  const datagram = built((s) => s.udp({ port: 9 }).send(zeros(size * 4)));
  return copies(fragment(datagram, size).slice(1, 3), 300_000 * scale);
}

function nestedTunnels(scale) {
  const nested = times(30, (depth) => ['gre', 'vxlan'][depth % 2]).reduce(
    (inner, kind) => encapsulate(inner, kind),
    SYN,
  );
  return copies(nested, 300_000 * scale);
}

function pipelined(connections) {
  const requests = bytes(...times(500, () => httpRequest('GET /')));
  return ongoing(
    40,
    (s) => times(connections, () => s.tcp()),
    (connection) => connection.send(requests).ack(),
  );
}

function endlessHeaders(scale) {
  const lines = `X-Filler: ${'a'.repeat(90)}\r\n`.repeat(500);
  return ongoing(
    30,
    (s) => times(200 * scale, () => s.tcp().send('GET / HTTP/1.1\r\n')),
    (connection) => connection.send(lines).ack(),
  );
}

/** Full-size frames of zeros, which gzip shrinks several hundred times. */
function* zeroFrames(scale) {
  const [frame] = new Scenario().frame({ length: 65_000 }).packets();
  for (let second = 0; second < 200 * scale; second++) {
    const at = seconds(second);
    yield { at, packets: times(150, () => ({ ...frame, time: at })) };
  }
}

const LONG_HELLO = bytes(
  [22, 3, 1],
  u16(16_000),
  [1, 0],
  u16(15_996),
  tlsClientHello('a').subarray(9, 44),
  zeros(1200),
);

const CASES = [
  {
    name: 'SYN flood',
    slices: (scale) => copies(SYN, 1e6 * scale, setClient, 100_000 * scale),
    counters: [EVICTED_FLOWS],
  },
  ...OPEN_CONNECTIONS,
  {
    name: 'openings that never say enough',
    slices: (scale) =>
      openConnections(200_000 * scale, [7777, '220 aaaaaaaaaaaaaaaaaaa'], {
        cuts: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11],
      }),
    counters: [EVICTED_FLOWS],
  },
  {
    name: 'TLS hellos that never end',
    slices: (scale) => openConnections(200_000 * scale, [443, LONG_HELLO]),
    counters: [EVICTED_FLOWS],
  },
  {
    name: 'holes that never fill',
    slices: (scale) =>
      openConnections(200_000 * scale, [80, zeros(8)], { cuts: [1, 2, 3, 4, 5, 6, 7], lose: [0, 2, 4, 6] }),
    counters: ['rmon_table_evictions_total reorder_bytes'],
  },
  {
    name: 'endless headers',
    slices: endlessHeaders,
    counters: ['rmon_protocol_anomalies_total http over_limit'],
  },
  {
    name: 'endless pipelined requests',
    slices: (scale) => pipelined(20 * scale),
    counters: ['rmon_table_evictions_total pending_transactions'],
  },
  {
    name: 'flood of large fragments',
    slices: (scale) => fragmentFlood(scale, 1400),
    counters: ['rmon_table_evictions_total fragment_bytes'],
  },
  {
    name: 'flood of tiny fragments',
    slices: (scale) => fragmentFlood(scale, 8),
    counters: ['rmon_table_evictions_total fragment_bytes'],
  },
  {
    name: 'deep tunnel nesting',
    slices: nestedTunnels,
    counters: ['rmon_capture_undecoded_frames_total too_deep'],
  },
  {
    name: 'colliding flow keys',
    slices: (scale) => copies(SYN, 1e6 * scale, setCollidingKey, 100_000 * scale),
    counters: [EVICTED_FLOWS],
  },
  { name: 'gzip bomb', slices: zeroFrames, gzip: true, counters: [] },
  { name: 'clock steps both ways', slices: clockSteps, counters: [CLOCK_STEPS] },
  { name: 'a clock step on every frame', slices: stepOnEveryFrame, counters: [CLOCK_STEPS] },
  {
    name: 'a day of traffic',
    slices: (scale) => churn(8640 * scale, seconds(10) / scale, 30),
    counters: ['rmon_table_evictions_total host_series'],
  },
  {
    name: 'four floods at once',
    slices: (scale) =>
      together(
        [
          'http2 connections that never close',
          'holes that never fill',
          'flood of large fragments',
          'endless pipelined requests',
        ],
        scale / 2,
      ),
    counters: [EVICTED_FLOWS],
  },
];

/** Several cases in the same seconds, each to a server of its own. */
function* together(names, scale) {
  const running = names.map((name) => CASES.find((each) => each.name === name).slices(scale));
  for (let second = 0; ; second++) {
    const parts = running.map((slices) => slices.next().value?.packets ?? []);
    parts.forEach((packets, part) => {
      for (const { bytes: frame } of packets)
        frame[(frame[AT.source] === 10 && frame[AT.source + 2] === 1 ? AT.source : AT.destination) + 3] +=
          part;
    });
    const packets = parts.flat().sort((a, b) => a.time - b.time);
    if (packets.length === 0) return;
    yield { at: seconds(second), packets };
  }
}

module.exports = { CASES };
