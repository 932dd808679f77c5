// What node:tls cannot do: key updates and early data.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeWithPeers } from '../support/peers';
import { type Process, startProcess, tempFile, tempFolder } from '../support/processes';
import { nginxArguments } from './nginx';
import { closed, decrypt, recorder, withKeys } from './sessions';

const request = (path: string) => `GET ${path} HTTP/1.1\r\nHost: a\r\n\r\n`;

describeWithPeers(['nginx', 'openssl'], 'openssl s_client against nginx', () => {
  const folder = tempFolder();
  const [eager, other] = ['eager', 'other'].map((name) => join(folder, name));

  beforeAll(async () => {
    const servers = [`listen unix:${eager} ssl; ssl_early_data on;`, `listen unix:${other} ssl;`];
    await startProcess('nginx', await nginxArguments(...servers)).waitUntil(() => existsSync(other));
  });

  async function ask(client: Process, path: string, answer: RegExp) {
    client.child.stdin.write(request(path));
    await client.waitForOutput(answer);
  }

  async function session(path: string, args: string[], talk: (client: Process) => Promise<unknown>) {
    const { steps, port } = await recorder({ path });
    const keyLog = join(tempFolder(), 'keys.log');
    const target = ['-connect', `127.0.0.1:${port}`, '-keylogfile', keyLog];
    const client = startProcess('openssl', ['s_client', ...target, ...args]);
    await talk(client);
    client.child.stdin.end();
    const { stdout } = await client.exited;
    // Few programs log the secrets that follow a key update.
    const keys = readFileSync(keyLog, 'utf8').replace(/^\w+_N .*\n/gm, '');
    const { results, counts } = decrypt(closed({ port: 443, steps }), withKeys(keys));
    const outcomes = results.map(({ application, outcome }) => `${application} ${outcome}`);
    return { outcomes, counts, stdout };
  }

  async function earlyData() {
    const ticket = join(tempFolder(), 'ticket.pem');
    await session(eager, ['-sess_out', ticket], (client) => ask(client, '/', /fine/));
    return ['-sess_in', ticket, '-early_data', tempFile('request', request('/fail'))];
  }

  test('both sides update their keys, twice', async () => {
    const measured = await session(other, [], async (client) => {
      await ask(client, '/', /fine/);
      for (const [updates, path, answer] of [
        [/KEYUPDATE/, '/fail', /503 Service/],
        [/KEYUPDATE.*KEYUPDATE/s, '/', /fine.*fine/s],
      ] as const) {
        client.child.stdin.write('K\n');
        await client.waitForOutput(updates);
        await ask(client, path, answer);
      }
    });
    expect(measured.outcomes).toEqual(['http success', 'http server_error', 'http success']);
    expect(measured.counts).toEqual({ decrypted: 1 });
  });

  test('early data that the server takes is a request', async () => {
    const { outcomes, counts, stdout } = await session(eager, await earlyData(), async (client) => {
      await client.waitForOutput(/503 Service/);
      await ask(client, '/', /fine/);
    });
    expect(stdout).toMatch(/Early data was accepted/);
    expect(outcomes).toEqual(['http server_error', 'http success']);
    expect(counts).toEqual({ decrypted: 1 });
  });

  test('early data that it turns down is given up', async () => {
    const { outcomes, counts, stdout } = await session(other, await earlyData(), (client) =>
      ask(client, '/', /fine/),
    );
    expect(stdout).toMatch(/Early data was rejected/);
    expect(outcomes).toEqual(['http abandoned', 'http success']);
    expect(counts).toEqual({ decrypted: 1 });
  });
});
