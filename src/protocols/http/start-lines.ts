import { firstMarked, isDigit, Match, matchPrefix, type Text, wordOf } from '../framework/ascii';
import { METHODS, OTHER_METHOD } from './semantics';

const SPACE = 0x20;
const SLASH = 0x2f;
const VERSION = 'HTTP/1.';
const STATUS_LINE_LENGTH = 'HTTP/1.1 200'.length;
const LONGEST_METHOD = 20;
/** The version after a longer path may lie beyond what is sampled or kept of the line. */
const LONG_PATH = 200;

const VERSION_HEAD = wordOf(VERSION);
const VERSION_TAIL = wordOf(VERSION.slice(3));
const METHOD_HEADS = Int32Array.from(METHODS, (method) => wordOf(`${method} `));

export function matchStatusLine({ bytes, view }: Text, start: number, end: number): Match {
  if (end - start < STATUS_LINE_LENGTH) {
    return matchPrefix(bytes, start, end, VERSION) === Match.No ? Match.No : Match.Partial;
  }
  if (view.getInt32(start, true) !== VERSION_HEAD || view.getInt32(start + 3, true) !== VERSION_TAIL)
    return Match.No;
  const code = view.getInt32(start + 8);
  const hasCode = isDigit((code >> 16) & 0xff) && isDigit((code >> 8) & 0xff) && isDigit(code & 0xff);
  return code >> 24 === SPACE && hasCode ? Match.Yes : Match.No;
}

export function statusCodeOf({ view }: Text, start: number): number {
  const code = view.getInt32(start + 8);
  return ((code >> 16) & 0xf) * 100 + ((code >> 8) & 0xf) * 10 + (code & 0xf);
}

/** Where the run of capitals that could be a method ends. */
export function methodEnd(bytes: Buffer, start: number, end: number): number {
  const last = Math.min(end, start + LONGEST_METHOD);
  let at = start;
  while (at < last && ((bytes[at] >= 0x41 && bytes[at] <= 0x5a) || bytes[at] === 0x2d)) at++;
  return at;
}

/** The usual method that the line starts with, before a space. Else OTHER_METHOD. */
export function methodOf({ bytes, view }: Text, start: number, end: number): string {
  if (end - start < 4) return OTHER_METHOD;
  const head = view.getInt32(start, true);
  for (let i = 0; i < METHOD_HEADS.length; i++) {
    if (METHOD_HEADS[i] !== head) continue;
    const method = METHODS[i];
    if (start + method.length >= end || bytes[start + method.length] !== SPACE) break;
    if (method.length <= 4 || matchPrefix(bytes, start, end, method) === Match.Yes) return method;
  }
  return OTHER_METHOD;
}

/** Where the request target that begins at `start` ends: at a space or a control character. */
export function targetEnd({ view }: Text, start: number, end: number): number {
  let at = start;
  for (; at + 4 <= end; at += 4) {
    const word = view.getInt32(at, true);
    const marks = ((word - 0x21212121) | 0) & ~word & 0x80808080;
    if (marks !== 0) return at + firstMarked(marks);
  }
  while (at < end && view.getUint8(at) > SPACE) at++;
  return at;
}

/** Such as the EAD that is left of HEAD after a lost segment. */
function isTailOfMethod(bytes: Buffer, start: number, end: number): boolean {
  const word = bytes.toString('latin1', start, end);
  return METHODS.some((method) => method.length > word.length && method.endsWith(word));
}

/** A usual method and a path, or a long path, are proof enough. Anything else must go on to name the version. */
export function matchRequestLine(text: Text, start: number, end: number): Match {
  const method = methodOf(text, start, end);
  const isUsual = method !== OTHER_METHOD;
  const target = start + method.length + 1;
  if (isUsual && target < end && text.bytes[target] === SLASH) return Match.Yes;
  return matchRareRequestLine(text, start, end, isUsual);
}

function matchRareRequestLine(text: Text, start: number, end: number, hasUsualMethod: boolean): Match {
  const { bytes } = text;
  const space = methodEnd(bytes, start, end);
  if (space === end) return Match.Partial;
  if (space - start < 3 || bytes[space] !== SPACE) return Match.No;
  if (space + 1 === end) return Match.Partial;
  if (hasUsualMethod && matchPrefix(bytes, space + 1, end, 'http://') === Match.Yes) return Match.Yes;
  if (isTailOfMethod(bytes, start, space)) return Match.No;
  const afterTarget = targetEnd(text, space + 1, end);
  if (bytes[space + 1] === SLASH && afterTarget - space > LONG_PATH) return Match.Yes;
  return matchPrefix(bytes, afterTarget, end, ` ${VERSION}`);
}
