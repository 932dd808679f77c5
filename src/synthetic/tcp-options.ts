import { u16, u32 } from './bytes';

const enum Kind {
  NoOperation = 1,
  MaximumSegmentSize = 2,
  WindowScale = 3,
  SackPermitted = 4,
  Sack = 5,
  Timestamps = 8,
}

/** The sequence numbers of a block's first byte, and of the byte after its last. */
export type SackBlock = readonly [number, number];

export interface Timestamps {
  readonly value: number;
  readonly echo: number;
}

/** The options of one segment's header. */
export interface HeaderOptions {
  readonly mss?: number;
  readonly sackPermitted?: boolean;
  readonly timestamps?: Timestamps;
  readonly windowScale?: number;
  readonly sack?: readonly SackBlock[];
}

/** What the timestamps and their padding take from the payload of every segment. */
export const TIMESTAMPS_LENGTH = 12;

const PADDING = [Kind.NoOperation, Kind.NoOperation];
const option = (kind: Kind, ...content: number[]): number[] => [kind, 2 + content.length, ...content];

/** In the order and with the padding that Linux uses. */
export function encodeTcpOptions(options: HeaderOptions): number[] {
  const { mss, sackPermitted, timestamps, windowScale, sack = [] } = options;
  const encoded: number[] = [];
  if (mss !== undefined) encoded.push(...option(Kind.MaximumSegmentSize, ...u16(mss)));
  if (timestamps) {
    encoded.push(...(sackPermitted ? option(Kind.SackPermitted) : PADDING));
    encoded.push(...option(Kind.Timestamps, ...u32(timestamps.value), ...u32(timestamps.echo)));
  } else if (sackPermitted) encoded.push(...PADDING, ...option(Kind.SackPermitted));
  if (windowScale !== undefined) encoded.push(Kind.NoOperation, ...option(Kind.WindowScale, windowScale));
  if (sack.length > 0) encoded.push(...PADDING, ...option(Kind.Sack, ...sack.flat().flatMap(u32)));
  return encoded;
}
