// Runs one InterfaceSource of the built program, since a test cannot enter a network namespace itself.
// Each line on standard input is answered with a report. One that holds settings applies them first.
const { createInterface } = require('node:readline');
const { InterfaceSource } = require('../../dist/capture/interface-source');
const { defaultRouteInterface, listInterfaces } = require('../../dist/capture/interfaces');
const { captureSection } = require('../../dist/config/sections/capture');

/** Makes each frame take this long, as on a slow machine. */
let frameMs = 0;
const [name, settings] = process.argv.slice(2);
const log = { info: console.error, warn: console.error, error: console.error };
const source = new InterfaceSource(name, captureSection.parse(JSON.parse(settings)), log);
const seen = { frames: 0, outbound: 0, capturedBytes: 0, wireBytes: 0, lastFrameMs: 0, idleMs: 0 };

const sink = {
  frame(frame) {
    for (const until = performance.now() + frameMs; performance.now() < until;);
    seen.frames++;
    seen.outbound += frame.direction;
    seen.capturedBytes += frame.capturedLength;
    seen.wireBytes += frame.wireLength;
    seen.lastFrameMs = frame.seconds * 1000 + frame.nanoseconds / 1e6;
  },
  idle(seconds, nanoseconds) {
    seen.idleMs = seconds * 1000 + nanoseconds / 1e6;
  },
};

function report(more) {
  const { macAddress, ...status } = source.status;
  console.log(JSON.stringify({ ...seen, ...status, mac: macAddress?.toString('hex'), ...more }));
}

async function answer(line) {
  const { settings, list, slowTo } = JSON.parse(line);
  frameMs = slowTo ?? frameMs;
  if (settings) await source.configure(captureSection.parse(settings));
  return list && { interfaces: await listInterfaces(), defaultRoute: await defaultRouteInterface() };
}

async function main() {
  await source.open();
  const running = source.run(sink);
  for await (const line of createInterface({ input: process.stdin })) {
    report(await answer(line).catch(({ message }) => ({ refusal: message })));
  }
  source.stop();
  await running;
  report();
}

main().catch((error) => {
  console.error(error.message);
  process.exit(1);
});
