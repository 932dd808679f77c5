export const MAX_KEY_WORDS = 16;

/** Random per process, so that nobody can craft keys that collide. */
const multipliers = Int32Array.from({ length: MAX_KEY_WORDS * 2 }, () => (Math.random() * 2 ** 32) | 1);

// Exported under another name: V8 inlines a module's own constants, but not its exports.
export const MULTIPLIERS: Int32Array = multipliers;

const [A0, B0, A1, B1, A2, B2, A3, B3, A4, B4, A5, B5, A6, B6, A7, B7] = multipliers;

/** A multilinear hash over the 16-bit halves of the first `count` words. Never 0. */
export function hashWords(words: Int32Array, count: number): number {
  let sum = 0;
  // Written out, a word costs a third of what it does in the loop.
  if (count >= 4) {
    sum = term(words[0], A0, B0) + term(words[1], A1, B1) + term(words[2], A2, B2) + term(words[3], A3, B3);
    sum |= 0;
  }
  if (count >= 8) {
    sum += term(words[4], A4, B4) + term(words[5], A5, B5) + term(words[6], A6, B6) + term(words[7], A7, B7);
    sum |= 0;
  }
  for (let at = count >= 8 ? 8 : count & 4; at < count; at++)
    sum = (sum + term(words[at], multipliers[2 * at], multipliers[2 * at + 1])) | 0;
  return finishHash(sum);
}

function term(word: number, forWhole: number, forHighHalf: number): number {
  return (Math.imul(word, forWhole) + Math.imul(word >>> 16, forHighHalf)) | 0;
}

/** The same in every process, so not for a table whose speed an attacker could spoil. Never 0. */
export function repeatableHash(words: Int32Array): number {
  let hash = 0;
  for (let i = 0; i < words.length; i++) hash = Math.imul(hash ^ (hash >>> 15) ^ words[i], 0x9e3779b1);
  return finishHash(hash);
}

/** Spreads a sum's high bits, which are its good ones, over the rest. */
export function finishHash(sum: number): number {
  const hash = Math.imul(sum ^ (sum >>> 16), 0x45d9f3b);
  return (hash ^ (hash >>> 15)) | 0x80000000;
}
