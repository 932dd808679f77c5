import { isDigit, Match, matchPrefix, wordAt } from '../core/ascii';
import { METHODS, OTHER_METHOD } from './semantics';

const SPACE = 0x20;
const VERSION = 'HTTP/1.';
const STATUS_LINE_LENGTH = 'HTTP/1.1 200'.length;
const LONGEST_METHOD = 20;
/** The version after a longer path may lie beyond what is sampled or kept of the line. */
const LONG_PATH = 200;

const VERSION_HEAD = wordAt(Buffer.from(VERSION), 0);
const VERSION_TAIL = wordAt(Buffer.from(VERSION), 3);
const METHOD_HEADS = Int32Array.from(METHODS, (method) => wordAt(Buffer.from(`${method} `), 0));

export function matchStatusLine(bytes: Buffer, start: number, end: number): Match {
  if (end - start < STATUS_LINE_LENGTH) {
    return matchPrefix(bytes, start, end, VERSION) === Match.No ? Match.No : Match.Partial;
  }
  if (wordAt(bytes, start) !== VERSION_HEAD || wordAt(bytes, start + 3) !== VERSION_TAIL) return Match.No;
  const hasCode = isDigit(bytes[start + 9]) && isDigit(bytes[start + 10]) && isDigit(bytes[start + 11]);
  return bytes[start + 8] === SPACE && hasCode ? Match.Yes : Match.No;
}

export function statusCodeOf(bytes: Buffer, start: number): number {
  return (bytes[start + 9] & 0xf) * 100 + (bytes[start + 10] & 0xf) * 10 + (bytes[start + 11] & 0xf);
}

/** Where the run of capitals that could be a method ends. */
export function methodEnd(bytes: Buffer, start: number, end: number): number {
  const last = Math.min(end, start + LONGEST_METHOD);
  let at = start;
  while (at < last && ((bytes[at] >= 0x41 && bytes[at] <= 0x5a) || bytes[at] === 0x2d)) at++;
  return at;
}

/** `end` is the position of the space that follows the method. */
export function methodOf(bytes: Buffer, start: number, end: number): string {
  const head = wordAt(bytes, start);
  for (let i = 0; i < METHOD_HEADS.length; i++) {
    if (METHOD_HEADS[i] !== head || METHODS[i].length !== end - start) continue;
    if (end - start <= 4 || matchPrefix(bytes, start, end, METHODS[i]) === Match.Yes) return METHODS[i];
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
