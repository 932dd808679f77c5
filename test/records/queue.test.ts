import { once } from 'node:events';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { ByteReader, ByteWriter } from '../../src/records/bytes';
import { RecordQueue } from '../../src/records/queue';
import { PROJECT_ROOT } from '../support/exporter';

const BATCHES = 20_000;
const lengthOf = (batch: number) => 1 + ((batch * 7919) % 900);

test('batches of any length cross a small queue whole and in order, while the writer waits for room', async () => {
  const queue = RecordQueue.create(2048);
  const writer = new Worker(
    `const { workerData: { path, memory } } = require('node:worker_threads');
     const queue = new (require(path).RecordQueue)(memory);
     for (let batch = 0; batch < ${BATCHES}; batch++) queue.push(Buffer.alloc(1000, batch), (${lengthOf})(batch));`,
    {
      eval: true,
      workerData: { path: join(PROJECT_ROOT, 'dist', 'records', 'queue.js'), memory: queue.memory },
    },
  );
  const exited = once(writer, 'exit');
  const wrong: number[] = [];
  for (let batch = 0; batch < BATCHES; batch++) {
    while (queue.isEmpty) await nextTurn();
    const bytes = queue.ring.subarray(queue.start, queue.end);
    if (!bytes.equals(Buffer.alloc(lengthOf(batch), batch))) wrong.push(batch);
    queue.shift();
  }
  expect({ wrong, exit: await exited, isEmpty: queue.isEmpty }).toEqual({
    wrong: [],
    exit: [0],
    isEmpty: true,
  });
});

test('text arrives as it was, also when more recurs than the dictionary holds', () => {
  const texts = Array.from(
    { length: 30_000 },
    (_, at) => ['', 'GET', `h\u00f6st-${at % 9000}\u00ff\u20ac\0`][at % 3],
  );
  texts.push(...Array.from({ length: 10_000 }, (_, at) => `name ${at % 5000}`));
  const out = new ByteWriter(4_000_000);
  for (const text of texts) {
    out.recurringText(text);
    out.text(text);
  }
  const input = new ByteReader(out.bytes, []);
  expect(texts.map(() => [input.recurringText(), input.text()])).toEqual(texts.map((text) => [text, text]));
  expect(input.at).toBe(out.at);
});
