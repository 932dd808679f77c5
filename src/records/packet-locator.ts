// What finds a transaction's packets in a capture.
import type { ValuesOf, VariableField } from './codec';
import * as type from './field-types';

export const NO_FRAME = 0;

/** The TCP sequence numbers of a run of segments: that of its first byte, and the one after its last. */
export interface SequenceRange {
  readonly from: number;
  readonly to: number;
}

/** Ranges as a meter gathers them, the latest first. */
export interface RangeChain extends SequenceRange {
  readonly length: number;
  readonly earlier: RangeChain | undefined;
}

const ranges: VariableField<readonly SequenceRange[], RangeChain | undefined> = {
  write(out, chain) {
    out.uint8(chain ? chain.length : 0);
    for (let range = chain; range; range = range.earlier) {
      out.int32(range.from);
      out.int32(range.to);
    }
  },
  read(input) {
    const latestFirst: SequenceRange[] = [];
    for (let left = input.uint8(); left > 0; left--)
      latestFirst.push({ from: input.int32(), to: input.int32() });
    return latestFirst.reverse();
  },
};

const FINGERPRINT_FIELDS = { head: type.int32, offset: type.uint16, word: type.int32 };
const fingerprint = type.optional(type.nested(FINGERPRINT_FIELDS));

/** Eight bytes that tell a datagram from the others of its flow: its first four, and four more at `offset`. */
export type Fingerprint = Readonly<ValuesOf<typeof FINGERPRINT_FIELDS>>;

export const LOCATOR_FIELDS = {
  /** The number of the request's first frame in a file, from 1. NO_FRAME for a live source or without a request. */
  frame: type.double,
  /** Calendar times, between which its packets lie. */
  start: type.micros,
  end: type.micros,
  /** It is the first of its TCP connection, so the handshakes are part of it. */
  hasSetUp: type.flag,
  /** TCP only. */
  requestRanges: ranges,
  responseRanges: ranges,
  /** Where one datagram answers another. */
  requestFingerprint: fingerprint,
  responseFingerprint: fingerprint,
};

export type PacketLocator = Readonly<ValuesOf<typeof LOCATOR_FIELDS>>;
