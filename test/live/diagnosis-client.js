// Makes requests one after another on one connection, and prints the seconds that each took. Its argument is JSON
// with `host`, `requests`, and optionally the seconds to wait before reading each body (`readAfter`).
const { once } = require('node:events');
const { Agent, get } = require('node:http');
const { setTimeout: sleep } = require('node:timers/promises');

const { host, requests, readAfter } = JSON.parse(process.argv[2]);
const agent = new Agent({ keepAlive: true, maxSockets: 1 });
const IDLE_MS = 50;

async function timeRequest() {
  const started = performance.now();
  const [response] = await once(get({ host, agent, signal: AbortSignal.timeout(10_000) }), 'response');
  if (readAfter) await sleep(readAfter * 1000);
  await once(response.resume(), 'end');
  return (performance.now() - started) / 1000;
}

async function main() {
  const durations = [];
  while (durations.length < requests) {
    durations.push(await timeRequest());
    await sleep(IDLE_MS);
  }
  agent.destroy();
  console.log(JSON.stringify(durations));
}

main();
