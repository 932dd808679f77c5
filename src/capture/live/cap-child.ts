// The process in which `cap` runs, since it blocks the event loop under load and aborts when its link
// goes down. It writes a pcap stream to standard output, and ends when standard input does.
import { closeSync, writeSync } from 'node:fs';
import { messageOf } from '../../util/errors';
import { Pcap } from '../format/pcap';
import { LinkType } from '../frame';

export interface CapRequest {
  readonly name: string;
  readonly filter: string;
  readonly snapLength: number;
  readonly bufferSize: number;
}

/** Written to descriptor 3, once. */
export interface CapVerdict {
  readonly failed?: 'load' | 'open';
  readonly reason?: string;
}

interface Cap {
  open(device: string, filter: string, bufferSize: number, frame: Buffer): string;
  on(event: 'packet', listener: (length: number) => void): void;
}

const STDOUT = 1;
const VERDICT = 3;
const LONGEST_FRAME = 65_535;
const FLUSH_BYTES = 65_536;

const LINK_TYPES: Readonly<Record<string, LinkType>> = {
  NULL: LinkType.Null,
  ETHERNET: LinkType.Ethernet,
  IEEE802_11_RADIO: LinkType.Radiotap,
  LINKTYPE_LINUX_SLL: LinkType.LinuxSll,
  RAW: LinkType.Raw,
};

const request = JSON.parse(process.argv[2]) as CapRequest;
const frame = Buffer.alloc(LONGEST_FRAME);
const batch = Buffer.alloc(FLUSH_BYTES + Pcap.RecordHeaderBytes + LONGEST_FRAME);
let filled = 0;
let originMs = performance.timeOrigin;

function flush(): void {
  for (let written = 0; written < filled;) written += writeSync(STDOUT, batch, written, filled - written);
  filled = 0;
}

/** Only the steady clock has microseconds, so it is moved whenever the calendar has been set. */
function nowMicros(): number {
  const steadyMs = performance.now();
  const calendarMs = Date.now();
  if (Math.abs(originMs + steadyMs - calendarMs) > 100) originMs = calendarMs - steadyMs;
  return Math.floor((originMs + steadyMs) * 1000);
}

function writeHeader(linkName: string): void {
  batch.writeUInt32LE(Pcap.MicrosecondMagic, 0);
  batch.writeUInt16LE(Pcap.MajorVersion, 4);
  // cap names any other link type as "Unknown linktype N".
  batch.writeUInt32LE(LINK_TYPES[linkName] ?? Number(/\d+$/.exec(linkName)), 20);
  filled = Pcap.FileHeaderBytes;
  flush();
}

function writeFrame(length: number): void {
  const time = nowMicros();
  const kept = Math.min(length, request.snapLength);
  if (filled === 0) setImmediate(flush);
  filled = batch.writeUInt32LE(Math.floor(time / 1e6), filled);
  filled = batch.writeUInt32LE(time % 1e6, filled);
  filled = batch.writeUInt32LE(kept, filled);
  filled = batch.writeUInt32LE(length, filled);
  filled += frame.copy(batch, filled, 0, kept);
  if (filled >= FLUSH_BYTES) flush();
}

function start(): CapVerdict {
  let cap: Cap | undefined;
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- optional, so the build cannot count on it
    cap = new (require('cap') as { Cap: new () => Cap }).Cap();
    writeHeader(cap.open(request.name, request.filter, request.bufferSize, frame));
    cap.on('packet', writeFrame);
    return {};
  } catch (error) {
    return { failed: cap ? 'open' : 'load', reason: messageOf(error).split('\n')[0] };
  }
}

// A terminal or systemd signals the whole group, and the parent still wants the last frames.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => {});
const verdict = start();
writeSync(VERDICT, JSON.stringify(verdict));
closeSync(VERDICT);
if (verdict.failed) process.exit(1);
process.stdin.resume().on('end', () => {
  setImmediate(() => {
    flush();
    process.exit(0);
  });
});
