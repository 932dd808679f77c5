// An HTTP server that is as slow as its argument says: JSON with `bytes`, and optionally the seconds to wait
// before the headers (`think`) and between them and the body (`bodyAfter`).
const { createServer } = require('node:http');
const { setTimeout: sleep } = require('node:timers/promises');

const { bytes, think, bodyAfter } = JSON.parse(process.argv[2]);
const body = Buffer.alloc(bytes, 'x');

createServer(async (request, response) => {
  if (think) await sleep(think * 1000);
  response.setHeader('Content-Length', bytes);
  if (bodyAfter) {
    response.flushHeaders();
    await sleep(bodyAfter * 1000);
  }
  response.end(body);
}).listen(80, () => console.log('listening'));
