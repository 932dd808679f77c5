// Real TLS sessions on loopback, recorded as the steps of a script.
import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type NetConnectOpts, type Server } from 'node:net';
import * as tls from 'node:tls';
import type { Side } from '../../src/synthetic';
import { observe, play, type Script, type Step } from '../protocols/scripts/script';
import { pollUntil, tempFile } from '../support/processes';
import { issue } from '../web/certificates';

export const SERVER_NAME = 'shop.test';
/** Before each flight of the handshake, in ms. */
export const FLIGHT_WAIT = 2;

export const TLS_12 = { maxVersion: 'TLSv1.2' } as const;

let certificate: ReturnType<typeof issue> | undefined;
export const serverCertificate = () => (certificate ??= issue(SERVER_NAME));

async function listen(server: Server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return (server.address() as AddressInfo).port;
}

/** Relays one connection, and notes what passes. */
export async function recorder(target: NetConnectOpts) {
  const steps: Step[] = [];
  const relay = createServer((near) => {
    relay.close();
    const far = connect(target);
    for (const [from, input, output] of [['client', near, far] as const, ['server', far, near] as const]) {
      input.on('data', (data: Buffer) => steps.push({ from, wait: FLIGHT_WAIT, data }));
      input.setNoDelay().on('error', () => output.destroy());
      input.pipe(output);
    }
  });
  return { steps, port: await listen(relay) };
}

/** Joins what one side wrote in a row, however the kernel split it. */
function flights(steps: Step[]) {
  const joined: Step[] = [];
  for (const step of steps) {
    const last = joined.at(-1);
    if (last?.from === step.from) last.data = Buffer.concat([last.data, step.data]);
    else joined.push({ ...step });
  }
  return joined;
}

function receive(socket: tls.TLSSocket, length: number) {
  return new Promise((resolve) => {
    socket.removeAllListeners('data').on('data', (data) => (length -= data.length) === 0 && resolve(true));
  });
}

export interface SessionOptions {
  client?: tls.ConnectionOptions;
  server?: tls.TlsOptions;
}

/** Says the steps inside TLS. Each becomes one step on the wire, after those of the `opening`. */
export async function encrypt(plain: Step[], options: SessionOptions = {}) {
  const { key, cert } = await serverCertificate();
  const server = tls.createServer({ key, cert, ticketKeys: Buffer.alloc(48, 1), ...options.server });
  const { steps: wire, port } = await recorder({ host: '127.0.0.1', port: await listen(server) });
  const target = { host: '127.0.0.1', port, servername: SERVER_NAME, ca: cert };
  const client = tls.connect({ ...target, ...options.client });
  let keyLog = '';
  client.on('keylog', (line) => (keyLog += line.toString()));
  const tickets: Buffer[] = [];
  client.on('session', (ticket) => tickets.push(ticket));
  const [[accepted]] = await Promise.all([once(server, 'secureConnection'), once(client, 'secureConnect')]);
  const isResumed = client.isSessionReused();
  // OpenSSL sends these unasked.
  if (client.getProtocol() === 'TLSv1.3' && !isResumed) await pollUntil(() => tickets.length === 2);
  const ends: Record<Side, tls.TLSSocket> = { client, server: accepted };
  const opening = flights(wire.splice(0));
  const steps: Step[] = [];
  for (const { from, wait, data } of plain) {
    ends[from].write(data);
    await receive(from === 'client' ? accepted : client, data.length);
    steps.push({ from, wait, data: Buffer.concat(wire.splice(0).map((step) => step.data)) });
  }
  client.destroy();
  accepted.destroy();
  server.close();
  return { opening, steps: [...opening, ...steps], keyLog, session: tickets[0], isResumed };
}

export function closed(script: Pick<Script, 'port' | 'steps'>, optionsOf?: Parameters<typeof play>[1]) {
  const { scenario, connection } = play(script, optionsOf);
  connection.acknowledged().close();
  return scenario;
}

export function withKeys(keyLog: string, config: Record<string, unknown> = {}) {
  return { flows: { max_flows: 64 }, tls: { keylog_file: tempFile('keys.log', keyLog) }, ...config };
}

/** Measures with a key log. `counts` are the decryption counters that are not zero. */
export function decrypt(packets: Parameters<typeof observe>[0], config: ReturnType<typeof withKeys>) {
  const observed = observe(packets, { config });
  const counts = Object.entries(observed.source.meterCounts.decryptions ?? {}).filter(
    ([, count]) => count > 0,
  );
  const named = observed.lines.map((line, at) => `${observed.results[at].application} ${line}`);
  return { ...observed, named, counts: Object.fromEntries(counts) };
}
