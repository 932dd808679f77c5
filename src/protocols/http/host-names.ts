import { latin1, type Text } from '../framework/ascii';
import { hostNameOf, MAX_HOST_LENGTH } from './semantics';

const REMEMBERED_BITS = 10;

interface Known {
  readonly length: number;
  /** Four bytes to a word. The last word may overlap the one before. */
  readonly words: readonly number[];
  readonly name: string;
}

/** Most requests name a host that others have named, and then cost no new string. */
const recent = new Array<Known>(1 << REMEMBERED_BITS).fill({ length: 0, words: [0], name: '' });

function wordIn(view: DataView, start: number, end: number, word: number): number {
  const at = start + 4 * word;
  return view.getInt32(at < end - 4 ? at : end - 4, true);
}

function isAt({ length, words }: Known, view: DataView, start: number, end: number): boolean {
  if (length !== end - start) return false;
  for (let word = 0; word < words.length; word++)
    if (words[word] !== wordIn(view, start, end, word)) return false;
  return true;
}

function read({ bytes, view }: Text, start: number, end: number): Known {
  const words = [];
  for (let word = 0; start + 4 * word < end; word++) words.push(wordIn(view, start, end, word));
  return { length: end - start, words, name: hostNameOf(latin1(bytes, start, end)) };
}

/** The host name in the value of a Host header. */
export function hostNameIn(text: Text, start: number, valueEnd: number): string {
  const { view } = text;
  const end = Math.min(valueEnd, start + MAX_HOST_LENGTH);
  if (end - start < 4) return hostNameOf(latin1(text.bytes, start, end));
  // Names that differ only further in displace each other, which costs no more than time.
  const ends = view.getInt32(start, true) + Math.imul(view.getInt32(end - 4, true), 31);
  const slot =
    Math.imul(ends + Math.imul(wordIn(view, start, end, 1), 961), 0x9e3779b1) >>> (32 - REMEMBERED_BITS);
  if (!isAt(recent[slot], view, start, end)) recent[slot] = read(text, start, end);
  return recent[slot].name;
}
