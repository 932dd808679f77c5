// The bytes of a transaction's evidence.
import { IpProtocol } from '../decode/numbers';
import type { Clock } from '../util/clock';
import type { ByteReader, ByteWriter } from './bytes';
import type { Evidence, Fingerprint, RangeChain, SequenceRange } from './evidence';
import { Outcome } from './outcome';
import type { EndedTransaction } from './transaction';

const NONE: readonly never[] = [];

export function writeEvidence(out: ByteWriter, transaction: EndedTransaction, clock: Clock): void {
  const { trail, requestStart, retriedAt = requestStart, span } = transaction;
  // Acknowledgements, resets and ICMP errors come after the last packet of the messages.
  const goesOn = transaction.session.ipProtocol === IpProtocol.Tcp || transaction.outcome === Outcome.Refused;
  out.float(trail.frame);
  out.float(clock.wallTime(trail.openedAt ?? requestStart));
  out.float(clock.wallTime(goesOn ? clock.now : Math.max(requestStart + span, retriedAt)));
  out.byte(trail.openedAt === undefined ? 0 : 1);
  writeRanges(out, trail.request);
  writeRanges(out, trail.response);
  out.byte(trail.responseFingerprint ? 2 : trail.requestFingerprint ? 1 : 0);
  if (trail.requestFingerprint) writeFingerprint(out, trail.requestFingerprint);
  if (trail.responseFingerprint) writeFingerprint(out, trail.responseFingerprint);
}

export function readEvidence(input: ByteReader): Evidence {
  return {
    frame: input.float(),
    start: input.float(),
    end: input.float(),
    hasSetUp: input.byte() === 1,
    requestRanges: readRanges(input),
    responseRanges: readRanges(input),
    fingerprints: readFingerprints(input),
  };
}

function writeRanges(out: ByteWriter, chain: RangeChain | undefined): void {
  out.byte(chain ? chain.length : 0);
  for (let range = chain; range; range = range.earlier) {
    out.int(range.from);
    out.int(range.to);
  }
}

function readRanges(input: ByteReader): readonly SequenceRange[] {
  const count = input.byte();
  if (count === 0) return NONE;
  const ranges = new Array<SequenceRange>(count);
  for (let at = count - 1; at >= 0; at--) ranges[at] = { from: input.int(), to: input.int() };
  return ranges;
}

function writeFingerprint(out: ByteWriter, { head, offset, word }: Fingerprint): void {
  out.int(head);
  out.short(offset);
  out.int(word);
}

function readFingerprints(input: ByteReader): readonly Fingerprint[] {
  const count = input.byte();
  if (count === 0) return NONE;
  const fingerprints = new Array<Fingerprint>(count);
  for (let at = 0; at < count; at++)
    fingerprints[at] = { head: input.int(), offset: input.short(), word: input.int() };
  return fingerprints;
}
