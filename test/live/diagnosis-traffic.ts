// Runs the HTTP client and server over a path, and records what passes.
import { join } from 'node:path';
import type { LinkEnd } from '../support/namespace';
import { output, tempFolder } from '../support/processes';
import { type Path, URGENT } from './diagnosis-path';

export const REQUESTS = 7;

/** The size of each response, and who waits how many seconds. The two programs explain them. */
export interface Workload {
  bytes: number;
  think?: number;
  bodyAfter?: number;
  readAfter?: number;
}

function command(script: string, settings: object) {
  return [...URGENT, process.execPath, join(__dirname, script), JSON.stringify(settings)];
}

/** Gives the seconds that each request took, by the client's own clock. */
export async function exchange({ client, server }: Path, workload: Workload): Promise<number[]> {
  await server.namespace.start('nice', command('diagnosis-server.js', workload)).waitForOutput(/listening/);
  const settings = { ...workload, host: server.address, requests: REQUESTS };
  return JSON.parse(await client.namespace.output('nice', command('diagnosis-client.js', settings)));
}

/** Starts tcpdump. The function that it gives waits for the connection's end, and gives the file's path. */
export async function record({ namespace, device }: LinkEnd) {
  const file = join(tempFolder(), `${device}.pcap`);
  const options = ['-Z', 'root', '-U', '--immediate-mode', '-s', '1600', '-B', '32768'];
  const tcpdump = namespace.start('tcpdump', [...options, '-i', device, '-w', file, 'tcp']);
  await tcpdump.waitForOutput(/listening on/);
  return async () => {
    const closings = () => output('tcpdump', ['-Z', 'root', '-nr', file, 'tcp[tcpflags] & tcp-fin != 0']);
    await tcpdump.waitUntil(() => closings().then(Boolean));
    expect((await tcpdump.stop()).stderr).toMatch(/^0 packets dropped by kernel/m);
    return file;
  };
}
