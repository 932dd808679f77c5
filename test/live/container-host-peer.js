// `serve PORT` answers HTTP and DNS there after a delay. `ask ADDRESS PORT COUNT` makes that many requests of each.
const { createSocket } = require('node:dgram');
const { once } = require('node:events');
const { createServer, get } = require('node:http');

const DELAY_MS = 40;
const BODY = Buffer.alloc(100_000);
const QUERY_AFTER_ID = Buffer.from('0100000100000000000001610000010001', 'hex');

async function serve(port) {
  const web = createServer((_, response) => setTimeout(() => response.end(BODY), DELAY_MS)).listen(port);
  const dns = createSocket('udp6').bind(port);
  dns.on('message', (message, peer) => {
    // The same message as a response that says "no such name".
    message.writeUInt16BE(0x8183, 2);
    setTimeout(() => dns.send(message, peer.port, peer.address), DELAY_MS);
  });
  await Promise.all([once(web, 'listening'), once(dns, 'listening')]);
  console.log('listening');
}

async function ask(host, port, count) {
  const socket = createSocket(host.includes(':') ? 'udp6' : 'udp4');
  for (let left = count; left > 0; left--) {
    const [response] = await once(get({ host, port, agent: false }), 'response');
    await once(response.resume(), 'end');
    socket.send(Buffer.concat([Buffer.from([0, left]), QUERY_AFTER_ID]), port, host);
    await once(socket, 'message');
  }
  socket.close();
}

const [command, ...args] = process.argv.slice(2);
void (command === 'serve' ? serve(Number(args[0])) : ask(args[0], Number(args[1]), Number(args[2])));
