import type { CaptureConfig } from '../config/sections/capture';
import type { FrameSink } from './frame';

export type CaptureKind = 'file' | 'interface' | 'demo';

/** What a source knows about itself. It keeps the fields current. */
export class CaptureStatus {
  /** Whether frames can arrive now. */
  up = false;
  /** How often the link went down or disappeared. */
  outages = 0;
  /** Frames lost before the probe saw them; undefined where the backend cannot know. */
  droppedFrames: number | undefined = 0;
  /** What reads the frames: libpcap, cap, file or demo. */
  backend = '';
  speedBitsPerSecond: number | undefined = undefined;
  duplex: 'half' | 'full' | undefined = undefined;
  promiscuous = false;
  mtu: number | undefined = undefined;
  macAddress: Buffer | undefined = undefined;
  /** Progress through the input as stored. The total is unknown for a stream. */
  bytesRead = 0;
  bytesTotal: number | undefined = undefined;
  /** The first reason why not all of a file was read, as a sentence for the reports. */
  incomplete?: string;
}

export interface CaptureSource {
  /** The `source` label: the interface, or the file's base name. */
  readonly name: string;
  readonly kind: CaptureKind;
  readonly status: CaptureStatus;
  /** Checks all that can be checked before frames flow, and rejects with a UserError. */
  open(): Promise<void>;
  /** Delivers frames until the end or `stop`. */
  run(sink: FrameSink): Promise<void>;
  /** Takes new settings while it runs. If it rejects them, the old ones stay in force. */
  configure?(config: CaptureConfig): Promise<void>;
  stop(): void;
}
