import { endianness } from 'node:os';
import type { CaptureConfig } from '../../config/sections/capture';
import { UserError } from '../../util/errors';
import { printable } from '../../util/text';
import type { FrameSink } from '../frame';
import type { Link } from './link';

export const LITTLE_ENDIAN: boolean = endianness() === 'LE';

/** One opening of an interface. */
export interface LiveHandle {
  /** What the library had to say against this opening, if anything. */
  readonly warning?: string;
  /**
   * Delivers frames until `finish`, then releases the interface. If capture breaks off first, it
   * resolves with the reason.
   */
  run(sink: FrameSink): Promise<string | undefined>;
  /** Makes `run` end once it has delivered what was captured up to now. */
  finish(): void;
  /** Frames lost since the last call, also after the end. */
  takeDrops(): number;
}

export interface Backend {
  readonly name: string;
  readonly countsDrops: boolean;
  /** Resolves with undefined if the interface is down, and rejects with a UserError. */
  open(name: string, link: Link, config: CaptureConfig): Promise<LiveHandle | undefined>;
}

export function permissionDenied(name: string): UserError {
  const remedy =
    process.platform === 'linux'
      ? `grant CAP_NET_RAW: "sudo setcap cap_net_raw+ep ${process.execPath}", ` +
        'AmbientCapabilities=CAP_NET_RAW under systemd, or --cap-add NET_RAW for a container'
      : 'make /dev/bpf* readable';
  return new UserError(`no permission to capture on ${printable(name)}; run as root, or ${remedy}`);
}

export function badFilter(filter: string, reason: string): UserError {
  return new UserError(printable(`invalid capture filter "${filter}": ${reason}`));
}

export function cannotCapture(name: string, reason: string): UserError {
  return new UserError(printable(`cannot capture on ${name}: ${reason}`));
}

/**
 * Tells the sink that time has passed without a frame. `lagMs` is the longest that a frame can be on
 * its way to us; the caller has seen none for that long.
 */
export function reportIdle(sink: FrameSink, lagMs: number): void {
  const time = Date.now() - lagMs;
  sink.idle(Math.floor(time / 1000), (time % 1000) * 1e6);
}
