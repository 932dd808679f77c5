import { type ChildProcess, spawn } from 'node:child_process';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import type { CaptureConfig } from '../../config/sections/capture';
import { UserError } from '../../util/errors';
import { DIST } from '../../util/version';
import { CaptureReader } from '../format/capture-reader';
import type { FrameSink } from '../frame';
import { StreamInput } from '../input/byte-input';
import {
  type Backend,
  badFilter,
  cannotCapture,
  type LiveHandle,
  permissionDenied,
  reportIdle,
} from './backend';
import type { CapRequest, CapVerdict } from './cap-child';
import type { Link } from './link';

const CHUNK_BYTES = 262_144;
const LAG_MS = 250;
const LONGEST_FINISH_MS = 2000;

export class CapMissingError extends UserError {}

class CapHandle implements LiveHandle {
  private readonly input: StreamInput;
  private readonly ended: Promise<string>;
  private finishing = false;

  constructor(private readonly child: ChildProcess) {
    this.input = new StreamInput(child.stdout!);
    this.ended = new Promise((resolve) => {
      child.on('error', (error) => resolve(error.message));
      child.on('exit', (code, signal) => resolve(`the cap process ended with ${signal ?? code}`));
    });
    child.stdin!.on('error', () => {}); // It may have aborted.
  }

  async run(sink: FrameSink): Promise<string | undefined> {
    const reader = new CaptureReader(CHUNK_BYTES);
    let framesSeen = 0;
    // Judged after the event loop has polled the pipe, in case it was we who were held up.
    const checkIdle = (): void => {
      if (reader.frames === framesSeen && !this.finishing) reportIdle(sink, LAG_MS);
      framesSeen = reader.frames;
    };
    const idleTimer = setInterval(() => setImmediate(checkIdle), LAG_MS);
    try {
      await reader.read(this.input, sink);
      const reason = await this.ended;
      return this.finishing ? undefined : reason;
    } finally {
      clearInterval(idleTimer);
      this.finish();
    }
  }

  finish(): void {
    if (this.finishing) return;
    this.finishing = true;
    this.child.stdin!.end();
    // While frames keep coming, cap never lets the child look at its input.
    setTimeout(() => this.child.kill('SIGKILL'), LONGEST_FINISH_MS).unref();
  }

  takeDrops(): number {
    return 0;
  }
}

async function startChild(request: CapRequest): Promise<[LiveHandle, CapVerdict]> {
  const child = spawn(
    process.execPath,
    [join(DIST, 'capture', 'live', 'cap-child.js'), JSON.stringify(request)],
    {
      stdio: ['pipe', 'pipe', 'ignore', 'pipe'],
    },
  );
  const handle = new CapHandle(child);
  const answer = await text(child.stdio[3] as Readable);
  return [handle, answer ? (JSON.parse(answer) as CapVerdict) : { failed: 'open', reason: 'cap crashed' }];
}

async function open(name: string, _link: Link, config: CaptureConfig): Promise<LiveHandle | undefined> {
  if (config.fanout_group !== undefined)
    throw cannotCapture(name, 'a fanout group, or more than one worker, needs the libpcap backend');
  if (!config.promiscuous)
    throw cannotCapture(name, 'only the libpcap backend can turn promiscuous mode off');
  const { filter, snap_length: snapLength, buffer_size: bufferSize } = config;
  const [handle, { failed, reason = '' }] = await startChild({ name, filter, snapLength, bufferSize });
  if (!failed) return handle;
  if (failed === 'load') {
    // npm removes cap if its build fails, so one without its addon has never been built.
    const cure = /Cannot find module .*cap\.node/.test(reason)
      ? 'npm has blocked its install script; run "npm approve-scripts cap" and "npm rebuild cap", or install globally with --allow-scripts=cap'
      : "it is built at install time, from libpcap's headers";
    throw new CapMissingError(`the cap module cannot be loaded (${reason}); ${cure}`);
  }
  // cap passes on libpcap's text but not its status.
  if (/not up|no such device/i.test(reason)) return undefined;
  if (/permission|not permitted/i.test(reason)) throw permissionDenied(name);
  throw filter && !/device|socket|buffer|cap crashed/.test(reason)
    ? badFilter(filter, reason)
    : cannotCapture(name, reason);
}

export const capBackend: Backend = { name: 'cap', countsDrops: false, open };
