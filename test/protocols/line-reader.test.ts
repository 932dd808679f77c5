import fc from 'fast-check';
import { Chunk } from '../../src/flows/listener';
import { LineReader } from '../../src/protocols/framework/line-reader';

const stream = fc.record({
  limit: fc.integer({ min: 1, max: 40 }),
  lines: fc.array(fc.string({ unit: fc.constantFrom('a', 'b', '\0', '\xff'), maxLength: 60, size: 'max' })),
  piece: fc.integer({ min: 1, max: 25 }),
});

test('readers that take turns each get their own lines, wherever those are cut', () => {
  fc.assert(
    fc.property(fc.array(stream, { minLength: 2, maxLength: 4 }), (streams) => {
      const readers = streams.map(({ limit }) => new LineReader(limit));
      const sent = streams.map(({ lines }) =>
        Buffer.from(lines.map((line) => `${line}\r\n`).join(''), 'latin1'),
      );
      const read = streams.map((): string[] => []);
      for (let turn = 0; streams.some(({ piece }, at) => turn * piece < sent[at].length); turn++) {
        streams.forEach(({ piece }, at) => {
          const chunk = new Chunk().use(sent[at].subarray(turn * piece, (turn + 1) * piece));
          while (chunk.start < chunk.end) if (readers[at].read(chunk)) read[at].push(readers[at].text());
        });
      }
      expect(read).toEqual(streams.map(({ lines, limit }) => lines.map((line) => line.slice(0, limit))));
    }),
    { seed: 1 },
  );
});
