import type { CaptureSource } from '../capture/capture-source';
import { FileSource } from '../capture/file-source';
import type { Engine } from '../engine/engine';
import type { Source, SourceIdentity } from '../engine/source';
import { messageOf, UserError } from '../util/errors';
import type { Logger } from '../util/logger';

export interface NamedCapture extends SourceIdentity {
  readonly capture: CaptureSource;
}

export function named(capture: CaptureSource, name = capture.name): NamedCapture {
  return { capture, name, kind: capture.kind, status: capture.status };
}

/** A source for each file. Files that share a base name go by their paths. */
export function fileCaptures(paths: readonly string[], log: Logger): NamedCapture[] {
  const files = paths.map((path) => new FileSource([path], log));
  return files.map((file, position) => {
    const isShared = files.some((other) => other !== file && other.name === file.name);
    return named(file, isShared ? paths[position] : file.name);
  });
}

/** Opens them all, or leaves none open. */
export async function openAll(captures: readonly NamedCapture[]): Promise<void> {
  const twice = captures.find(
    ({ name }, position) => captures.findIndex((other) => other.name === name) < position,
  );
  if (twice) throw new UserError(`the source ${twice.name} is given twice`);
  try {
    for (const { capture } of captures) await capture.open();
  } catch (error) {
    for (const { capture } of captures) capture.stop();
    throw error;
  }
}

/** Says once what a parser threw. The metrics keep the count. */
export function reportParserFault(source: Source, log: Logger): void {
  const { protocols } = source;
  if (protocols.lastFault === undefined) return;
  log.warn(
    `${source.name}: a protocol parser failed, and its flow is not measured: ${messageOf(protocols.lastFault)}`,
  );
  protocols.lastFault = undefined;
}

/** Reads the files one after another, so that the result is repeatable. */
export async function readFiles(
  captures: readonly NamedCapture[],
  engine: Engine,
  log: Logger,
): Promise<void> {
  for (const [position, { capture }] of captures.entries()) {
    if (capture.kind !== 'file') continue;
    const source = engine.sources[position];
    await capture.run(source);
    source.finish();
    reportParserFault(source, log);
  }
}
