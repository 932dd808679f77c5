// The image's health check, of process 1 or the one named. The kernel accepts connections even for a
// probe that hangs, so it sends a request. Any reaction will do, so it needs no password or certificate.
const { readFileSync } = require('node:fs');
const { connect } = require('node:net');
const { parseListenAddress } = require('../../dist/web/listen-address');
const { DEFAULT_ADDRESS, givenAddress } = require('./address');

const PATIENCE_MS = 5000;

function fail(reason) {
  console.error(reason);
  process.exit(1);
}

const [pid = 1] = process.argv.slice(2);
const address = givenAddress(readFileSync(`/proc/${pid}/cmdline`, 'utf8').split('\0')) ?? DEFAULT_ADDRESS;
const { host = '127.0.0.1', port } = parseListenAddress(address);

const socket = connect(port, host);
socket.on('error', (error) => fail(error.message));
socket.on('connect', () => {
  // A TLS listener reacts by closing or resetting the connection.
  socket.removeAllListeners('error');
  for (const event of ['data', 'close', 'error']) socket.on(event, () => process.exit(0));
  socket.write('GET /-/healthy HTTP/1.0\r\n\r\n');
});
setTimeout(() => fail(`no answer from ${address}`), PATIENCE_MS);
