const { ms, Scenario, seconds } = require('../../../dist/synthetic');

const AT = { source: 26, destination: 30, sourcePort: 34, destinationPort: 36 };

/** The packets of a scenario that `build` fills. */
function built(build) {
  const scenario = new Scenario();
  build(scenario);
  return scenario.packets();
}

/** An odd factor scatters the numbers over 64.0.0.0/2 without a repeat. */
const scattered = (index) => 0x40000000 | (Math.imul(index + 1, 0x9e3779b1) & 0x3fffffff);

/** Gives an IPv4 frame another client. The probe reads no checksum, so they stay as they are. */
function setClient(bytes, from, index) {
  bytes.writeUInt32BE(scattered(index), from === 'client' ? AT.source : AT.destination);
}

/** Copies of a conversation, spread over ten seconds or more, each changed by `edit`. Yields a second at a time. */
function* copies(template, count, edit = setClient, perSecond = Math.min(count / 10, 10_000)) {
  for (let second = 0, index = 0; index < count; second++) {
    const packets = [];
    for (; index < Math.min(count, (second + 1) * perSecond); index++) {
      const start = seconds(second) + ms(900) * (index / perSecond - second);
      for (const { bytes: original, from, time, wireLength, linkType } of template) {
        const bytes = Buffer.from(original);
        edit(bytes, from, index);
        packets.push({ bytes, wireLength, linkType, time: start + time });
      }
    }
    yield { at: seconds(second), packets: packets.sort((a, b) => a.time - b.time) };
  }
}

/** Conversations that `open` starts and `step` carries on, a second at a time. */
function* ongoing(duration, open, step) {
  const scenario = new Scenario();
  const conversations = open(scenario);
  for (let second = 0; second < duration; second++) {
    for (const conversation of conversations) step(conversation.at(seconds(second) + ms(10)), second);
    yield { at: seconds(second), packets: scenario.takeBefore(Infinity) };
  }
}

module.exports = { AT, built, copies, ongoing, scattered, setClient };
