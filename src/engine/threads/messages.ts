// What the main thread and a worker say to each other. Records go through their queue instead.
import type { CapturePlan } from '../../capture/capture-plan';
import type { CaptureStatus } from '../../capture/capture-source';
import type { CaptureConfig } from '../../config/sections/capture';
import type { Logger } from '../../util/logger';
import type { MeterSetUp } from '../meter';

/** In the order that they are first called. Settings are JSON. */
export interface WorkerCalls {
  open(plan: CapturePlan, config: CaptureConfig): Promise<CaptureStatus>;
  attach(setUp: MeterSetUp, settings: string, queue: SharedArrayBuffer): void;
  /** Resolves once the capture has ended and its last record is in the queue. */
  run(): Promise<void>;
  configure(settings: string): void;
  configureCapture(config: CaptureConfig): Promise<void>;
  stop(): void;
}

export interface Call {
  readonly id: number;
  readonly method: keyof WorkerCalls;
  readonly args: unknown[];
}

export type WorkerMessage =
  | { readonly type: 'result'; readonly id: number; readonly value: unknown }
  /** The call met a UserError. Any other error ends the worker. */
  | { readonly type: 'refusal'; readonly id: number; readonly message: string }
  /** The queue is no longer empty. */
  | { readonly type: 'records' }
  | { readonly type: 'log'; readonly level: keyof Logger; readonly message: string }
  | { readonly type: 'handle'; readonly handle: bigint; readonly isOpen: boolean }
  | { readonly type: 'heap'; readonly bytes: number };
