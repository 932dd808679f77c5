import { isDigit, Match, matchPrefix, readNumber } from '../core/ascii';
import { METHODS, OTHER_METHOD } from './semantics';

const SPACE = 0x20;
const VERSION = 'HTTP/1.';
const STATUS_LINE_LENGTH = 'HTTP/1.1 200'.length;
const LONGEST_METHOD = 20;
/** The version after a longer path may lie beyond what is sampled or kept of the line. */
const LONG_PATH = 200;

export function matchStatusLine(bytes: Buffer, start: number, end: number): Match {
  if (matchPrefix(bytes, start, end, VERSION) === Match.No) return Match.No;
  if (end - start < STATUS_LINE_LENGTH) return Match.Partial;
  const hasCode = isDigit(bytes[start + 9]) && isDigit(bytes[start + 10]) && isDigit(bytes[start + 11]);
  return bytes[start + 8] === SPACE && hasCode ? Match.Yes : Match.No;
}

export function statusCodeOf(bytes: Buffer, start: number): number {
  return readNumber(bytes, start + 9, start + STATUS_LINE_LENGTH, 10);
}

/** Where the run of capitals that could be a method ends. */
export function methodEnd(bytes: Buffer, start: number, end: number): number {
  const last = Math.min(end, start + LONGEST_METHOD);
  let at = start;
  while (at < last && ((bytes[at] >= 0x41 && bytes[at] <= 0x5a) || bytes[at] === 0x2d)) at++;
  return at;
}

export function methodOf(bytes: Buffer, start: number, end: number): string {
  for (let i = 0; i < METHODS.length; i++) {
    const method = METHODS[i];
    if (method.length === end - start && matchPrefix(bytes, start, end, method) === Match.Yes) return method;
  }
  return OTHER_METHOD;
}

/** Where the request target that begins at `start` ends. */
export function targetEnd(bytes: Buffer, start: number, end: number): number {
  let at = start;
  while (at < end && bytes[at] > SPACE) at++;
  return at;
}

/** Such as the EAD that is left of HEAD after a lost segment. */
function isTailOfMethod(bytes: Buffer, start: number, end: number): boolean {
  const word = bytes.toString('latin1', start, end);
  return METHODS.some((method) => method.endsWith(word));
}

/** A usual method and a path, or a long path, are proof enough. Anything else must go on to name the version. */
export function matchRequestLine(bytes: Buffer, start: number, end: number): Match {
  const space = methodEnd(bytes, start, end);
  if (space === end) return Match.Partial;
  if (space - start < 3 || bytes[space] !== SPACE) return Match.No;
  if (space + 1 === end) return Match.Partial;
  if (methodOf(bytes, start, space) !== OTHER_METHOD) {
    if (bytes[space + 1] === 0x2f || matchPrefix(bytes, space + 1, end, 'http://') === Match.Yes)
      return Match.Yes;
  } else if (isTailOfMethod(bytes, start, space)) {
    return Match.No;
  }
  const afterTarget = targetEnd(bytes, space + 1, end);
  if (bytes[space + 1] === 0x2f && afterTarget - space > LONG_PATH) return Match.Yes;
  return matchPrefix(bytes, afterTarget, end, ` ${VERSION}`);
}
