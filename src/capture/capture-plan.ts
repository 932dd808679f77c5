import type { CaptureConfig } from '../config/sections/capture';
import type { Logger } from '../util/logger';
import type { CaptureSource } from './capture-source';
import { FileSource } from './file-source';
import { InterfaceSource } from './interface-source';
import { TapSource } from './tap-source';

/** What to capture from, as plain values that can be sent to another thread. */
export type CapturePlan =
  | { readonly name: string; readonly tap?: { readonly in: string; readonly out: string } }
  | { readonly paths: readonly string[] };

export function captureOf(plan: CapturePlan, config: CaptureConfig, log: Logger): CaptureSource {
  if ('paths' in plan) return new FileSource(plan.paths, log);
  const port = (device: string): InterfaceSource => new InterfaceSource(device, config, log);
  return plan.tap ? new TapSource(plan.name, [port(plan.tap.in), port(plan.tap.out)]) : port(plan.name);
}
