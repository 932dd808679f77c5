/* eslint-disable jest/no-export, jest/valid-title, jest/valid-describe-callback, jest/expect-expect -- it wraps Jest */
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const POSTGRESQL_ROOT = '/usr/lib/postgresql';

/** PATH, and the folders in which Debian keeps servers. */
export const SEARCH_PATH = [
  process.env.PATH,
  '/usr/local/sbin',
  '/usr/sbin',
  '/sbin',
  ...(existsSync(POSTGRESQL_ROOT) ? readdirSync(POSTGRESQL_ROOT) : []).map((version) =>
    join(POSTGRESQL_ROOT, version, 'bin'),
  ),
].join(delimiter);

export function findProgram(name: string) {
  return SEARCH_PATH.split(delimiter)
    .map((folder) => join(folder, name))
    .find((path) => existsSync(path));
}

/** The full path of a program that a test has declared as a peer. */
export function peerPath(name: string) {
  const path = findProgram(name);
  if (!path) throw new Error(`${name} is not installed`);
  return path;
}

function succeeds(command: string, ...args: string[]) {
  return spawnSync(findProgram(command) ?? command, args, { cwd: __dirname }).status === 0;
}

/** Peers that are not programs. Root in a container often may not make a namespace, so that is tried. */
const CHECKS: Record<string, () => boolean> = {
  root: () =>
    process.getuid?.() === 0 &&
    succeeds('unshare', '--net', '--mount', findProgram('ip') ?? 'ip', 'link', 'add', 'type', 'veth'),
  libpcap: () => hasPeer('ldconfig') && /libpcap\.so/.test(sharedLibraries()),
  checkout: () => succeeds('git', 'ls-files', '--error-unmatch', __filename),
  cap: () => succeeds(process.execPath, '-e', 'require("cap")'),
};

function sharedLibraries() {
  return spawnSync(peerPath('ldconfig'), ['-p'], { encoding: 'utf8' }).stdout;
}

const found = new Map<string, boolean>();

export function hasPeer(name: string) {
  if (!found.has(name)) found.set(name, CHECKS[name]?.() ?? findProgram(name) !== undefined);
  return found.get(name)!;
}

/** Declares a skipped or failing stand-in, and returns true, if a peer is missing. */
function standsIn(peers: string[], name: string) {
  const missing = peers.filter((peer) => !hasPeer(peer)).join(', ');
  if (!missing) return false;
  const required = process.env.REQUIRE_PEERS === '1';
  // Jest's summary counts skipped tests without naming them.
  if (!required) process.stderr.write(`SKIPPED (needs ${missing}): ${name}\n`);
  (required ? test : test.skip)(`${name} (needs ${missing})`, () => {
    throw new Error(`REQUIRE_PEERS=1, but this machine lacks: ${missing}`);
  });
  return true;
}

/**
 * A `describe` that needs programs (by name), `root` (with network namespaces), `libpcap`, `cap` or a git `checkout`.
 * Where one is missing it is skipped and says so; with REQUIRE_PEERS=1 it fails.
 */
export function describeWithPeers(peers: string[], name: string, body: () => void) {
  if (!standsIn(peers, name)) describe(name, body);
}

/** The same for one test. */
export function testWithPeers(peers: string[], name: string, body: () => unknown, timeoutMs?: number) {
  if (!standsIn(peers, name)) test(name, async () => void (await body()), timeoutMs);
}
