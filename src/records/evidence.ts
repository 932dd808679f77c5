import type { Micros } from '../util/time';

export const NO_FRAME = 0;

/** The TCP sequence numbers of a run of segments: that of its first byte, and the one after its last. */
export interface SequenceRange {
  readonly from: number;
  readonly to: number;
}

/** Eight bytes that tell a datagram from the others of its flow: its first four, and four more. */
export interface Fingerprint {
  readonly head: number;
  readonly offset: number;
  readonly word: number;
}

/** What finds a transaction's packets in a capture. */
export interface Evidence {
  /** The number of the request's first frame in a file, from 1. NO_FRAME for a live source or without a request. */
  readonly frame: number;
  /** Calendar times, between which its packets lie. */
  readonly start: Micros;
  readonly end: Micros;
  /** It is the first of its TCP connection, so the handshakes are part of it. */
  readonly hasSetUp: boolean;
  /** TCP only. */
  readonly requestRanges: readonly SequenceRange[];
  readonly responseRanges: readonly SequenceRange[];
  /** Where one datagram answers another: the request's, then the response's if there was one. */
  readonly fingerprints: readonly Fingerprint[];
}

export const NO_EVIDENCE: Evidence = {
  frame: NO_FRAME,
  start: 0,
  end: 0,
  hasSetUp: false,
  requestRanges: [],
  responseRanges: [],
  fingerprints: [],
};

/** The same while it is gathered, with times that are still engine times. */
export interface GatheredEvidence {
  readonly frame: number;
  /** The time of the SYN, if the transaction is the first of its connection. */
  readonly openedAt: Micros | undefined;
  readonly request: RangeChain | undefined;
  readonly response: RangeChain | undefined;
  readonly requestFingerprint: Fingerprint | undefined;
  readonly responseFingerprint: Fingerprint | undefined;
}

/** The latest range first. */
export interface RangeChain extends SequenceRange {
  readonly length: number;
  readonly earlier: RangeChain | undefined;
}
