import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SEARCH_PATH } from './peers';

export { sleep };

const cleanups: (() => unknown)[] = [];

/** Runs after the test file's last test, newest first. */
export function onCleanup(cleanup: () => unknown) {
  cleanups.push(cleanup);
}

afterAll(async () => {
  for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
});

export function tempFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'rmon-test-'));
  onCleanup(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Writes a file into a new temporary folder, and returns its path. */
export function tempFile(name: string, content: string | Uint8Array) {
  const path = join(tempFolder(), name);
  writeFileSync(path, content);
  return path;
}

/** A port that was free on 127.0.0.1 a moment ago. */
export async function freePort(protocol: 'tcp' | 'udp' = 'tcp') {
  const socket =
    protocol === 'tcp' ? createServer().listen(0, '127.0.0.1') : createSocket('udp4').bind(0, '127.0.0.1');
  await once(socket, 'listening');
  const { port } = socket.address() as AddressInfo;
  await once(socket.close(), 'close');
  return port;
}

/** Retries until `attempt` neither throws nor gives false, null or undefined; after an `expect`, return true. */
export async function pollUntil<T>(attempt: () => T | Promise<T>, timeoutMs = 30_000) {
  const deadline = Date.now() + timeoutMs;
  for (let pause = 10; ; pause = Math.min(pause * 1.5, 200)) {
    try {
      const result = await attempt();
      if (result !== false && result !== null && result !== undefined) {
        return result as Exclude<Awaited<T>, false | null | undefined>;
      }
      throw new Error(`still not true after ${timeoutMs} ms: ${attempt}`);
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
    await sleep(pause);
  }
}

export interface ProcessOptions {
  cwd?: string;
  /** Added to this process's environment. */
  env?: Record<string, string | undefined>;
  /** Written to standard input, which is then closed. */
  input?: string | Uint8Array;
  /** A command that runs the program, such as a namespace's `prefix`. */
  prefix?: string[];
}

export interface Outcome {
  code: number | null;
  signal: NodeJS.Signals | null;
  stdout: string;
  stderr: string;
}

/** A child process that is ended, with its own children, when the test file is done. */
export class Process {
  stdout = '';
  stderr = '';
  running = true;
  readonly child: ChildProcessWithoutNullStreams;
  readonly exited: Promise<Outcome>;

  constructor(
    readonly command: string,
    args: string[] = [],
    { cwd, env, input, prefix = [] }: ProcessOptions = {},
  ) {
    const [program, ...rest] = [...prefix, command, ...args];
    this.child = spawn(program, rest, {
      cwd,
      env: { ...process.env, PATH: SEARCH_PATH, ...env },
      detached: true,
    });
    this.child.stdout.setEncoding('utf8').on('data', (text) => (this.stdout += text));
    this.child.stderr.setEncoding('utf8').on('data', (text) => (this.stderr += text));
    this.child.on('error', (error) => (this.stderr += error.message));
    this.child.stdin.on('error', () => {}); // A program may exit without reading its input.
    if (input !== undefined) this.child.stdin.end(input);
    this.exited = new Promise((resolve) => {
      this.child.on('close', (code, signal) => {
        this.running = false;
        resolve({ code, signal, stdout: this.stdout, stderr: this.stderr });
      });
    });
    onCleanup(() => this.stop());
  }

  /** Like `pollUntil`, but fails at once, with the process's output, if the process ends first. */
  async waitUntil<T>(attempt: () => T | Promise<T>, timeoutMs?: number) {
    const result = await pollUntil(async () => {
      if (this.running) return attempt();
      return (await pollUntil(attempt, -1).catch(() => undefined)) ?? this;
    }, timeoutMs).catch((error) => {
      throw new Error(`${error.message}\n${this.command} wrote:\n${this.stdout}${this.stderr}`);
    });
    if (result === this) throw new Error(`${this.command} ended early:\n${this.stdout}${this.stderr}`);
    return result as Exclude<Awaited<T>, false | null | undefined>;
  }

  waitForOutput(pattern: RegExp) {
    return this.waitUntil(() => pattern.exec(this.stderr) ?? pattern.exec(this.stdout));
  }

  /** Signals the process, and kills its group if it has not ended ten seconds later. */
  async stop(signal: NodeJS.Signals = 'SIGTERM') {
    if (!this.running) return this.exited;
    this.child.kill(signal);
    const lastResort = setTimeout(() => process.kill(-this.child.pid!, 'SIGKILL'), 10_000);
    return this.exited.finally(() => clearTimeout(lastResort));
  }
}

export function startProcess(command: string, args: string[] = [], options: ProcessOptions = {}) {
  return new Process(command, args, options);
}

/** Runs a program to its end, whatever its exit code. */
export function run(command: string, args: string[] = [], options: ProcessOptions = {}) {
  return new Process(command, args, { input: '', ...options }).exited;
}

/** Runs a program that must succeed, and returns its standard output. */
export async function output(command: string, args: string[] = [], options: ProcessOptions = {}) {
  const { code, signal, stdout, stderr } = await run(command, args, options);
  if (code !== 0)
    throw new Error(`${command} ${args.join(' ')} ended with ${code ?? signal}:\n${stdout}${stderr}`);
  return stdout;
}
