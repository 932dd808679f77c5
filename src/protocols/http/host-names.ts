import { latin1, wordAt } from '../core/ascii';
import { hostNameOf, MAX_HOST_LENGTH } from './semantics';

const REMEMBERED_BITS = 10;

interface Known {
  readonly length: number;
  readonly words: readonly number[];
  readonly name: string;
}

/** Most requests name a host that others have named, and then cost no new string. */
const recent = new Array<Known>(1 << REMEMBERED_BITS).fill({ length: 0, words: [0], name: '' });
/** The value being read, four bytes to a word. The last word may overlap the one before. */
const words = new Int32Array(Math.ceil(MAX_HOST_LENGTH / 4));

function isSame(known: Known, length: number): boolean {
  if (known.length !== length) return false;
  for (let word = 0; 4 * word < length; word++) if (known.words[word] !== words[word]) return false;
  return true;
}

/** The host name in the value of a Host header. */
export function hostNameIn(bytes: Buffer, start: number, valueEnd: number): string {
  const length = Math.min(valueEnd - start, MAX_HOST_LENGTH);
  const end = start + length;
  if (length < 4) return hostNameOf(latin1(bytes, start, end));
  let hash = 0;
  for (let word = 0; 4 * word < length; word++) {
    words[word] = wordAt(bytes, Math.min(start + 4 * word, end - 4));
    hash = Math.imul(hash ^ words[word], 0x9e3779b1);
  }
  const slot = hash >>> (32 - REMEMBERED_BITS);
  if (!isSame(recent[slot], length)) {
    const name = hostNameOf(latin1(bytes, start, end));
    recent[slot] = { length, words: [...words.subarray(0, Math.ceil(length / 4))], name };
  }
  return recent[slot].name;
}
