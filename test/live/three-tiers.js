// A web server that calls an application server, which calls a database, each on a loopback address of its own.
// The path of a request names the tier that is slow. The arguments are the paths to ask for, one after another.
const { once } = require('node:events');
const { createServer, get } = require('node:http');
const { setTimeout: sleep } = require('node:timers/promises');

const TIERS = ['web', 'app', 'database'];
const SLOW_MS = 500;
const addressOf = (tier) => `127.0.0.${tier + 2}`;

/** Each call has a connection of its own, so that the kernel deals them out to different workers. */
async function call(tier, path) {
  const options = { host: addressOf(tier), localAddress: addressOf(tier - 1), path, agent: false };
  const [response] = await once(get(options), 'response');
  await once(response.resume(), 'end');
}

async function main() {
  const servers = TIERS.map((name, tier) =>
    createServer(async ({ url }, response) => {
      await (url === `/${name}` ? sleep(SLOW_MS) : call(tier + 1, url));
      response.end('done');
    }).listen(80, addressOf(tier)),
  );
  await Promise.all(servers.map((server) => once(server, 'listening')));
  for (const path of process.argv.slice(2)) await call(0, path);
  for (const server of servers) server.close();
}

main();
