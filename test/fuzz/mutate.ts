import { bytes, type Random } from '../../src/synthetic';

export const EDGES = [
  0,
  1,
  2,
  3,
  4,
  0x7f,
  0x80,
  0xff,
  0x100,
  0x3fff,
  0x7fff,
  0x8000,
  0xffff,
  0xffffff,
  2 ** 31 - 1,
  2 ** 31,
  2 ** 32 - 1,
];
const NUMERALS = [
  '0',
  '-1',
  '-2',
  '',
  '2147483648',
  '4294967296',
  '9'.repeat(20),
  '9'.repeat(400),
  '1e9',
  'ffffffff',
  'NaN',
];
const TOKENS = [
  '\r\n',
  '\n',
  '\r\n\r\n',
  '\0',
  ' ',
  ':',
  '"',
  '\\',
  '\xff\xfe',
  '\x1b[2J',
  '__proto__',
  '\xc0\x0c',
];

type Mutation = (data: Buffer, at: number, random: Random) => Buffer;

const splice = (data: Buffer, start: number, end: number, part: Parameters<typeof bytes>[0]) =>
  bytes(data.subarray(0, start), part, data.subarray(end));

/** Treats some bytes as a length or a count, and moves it to an edge or a little way. */
const changeField: Mutation = (data, at, random) => {
  const width = Math.min(random.between(1, 4), data.length - at);
  const copy = Buffer.from(data);
  const order = random.pick(['BE', 'BE', 'LE'] as const);
  const near = copy[`readUInt${order}`](at, width) + random.between(-4, 4);
  const value = (random.chance(0.5) ? random.pick(EDGES) : near) >>> 0;
  copy[`writeUInt${order}`](value % 256 ** width, at, width);
  return copy;
};

const changeNumeral: Mutation = (data, _, random) => {
  const found = random.pick([...data.toString('latin1').matchAll(/\d+/g)]);
  return found ? splice(data, found.index, found.index + found[0].length, random.pick(NUMERALS)) : data;
};

const MUTATIONS: Mutation[] = [
  changeField,
  changeField,
  changeNumeral,
  (data, at, random) => splice(data, at, at + 1, [data[at] ^ (1 << random.between(0, 7))]),
  (data, at, random) => splice(data, at, at, random.pick(TOKENS)),
  (data, at, random) => splice(data, at, at + random.between(1, 16), ''),
  (data, at, random) => splice(data, at, at + 4, random.bytes(4)),
  (data, at) => data.subarray(0, at),
  (data, at, random) => {
    const part = data.subarray(at, at + random.between(1, 40));
    return splice(data, at, at, Buffer.alloc(part.length * random.pick([1, 2, 20, 600]), part));
  },
];

/** A few changes, most of them near the start, where the headers are. */
export function mutate(data: Buffer, random: Random) {
  for (let left = random.between(1, 3); left > 0 && data.length > 0; left--) {
    const reach = random.pick([16, 128, data.length]);
    data = random.pick(MUTATIONS)(data, random.between(0, Math.min(reach, data.length) - 1), random);
  }
  return data;
}

/** Drops, repeats, replaces and changes items of a list, each with this chance. */
export function disturb<T>(
  items: readonly T[],
  chance: number,
  random: Random,
  change: (item: T) => T,
  others = items,
) {
  return items.flatMap((item) => {
    if (!random.chance(chance)) return [item];
    if (random.chance(0.6)) return [change(item)];
    return random.pick([[], [item, item], [random.pick(others)], [item, random.pick(others)]]);
  });
}
