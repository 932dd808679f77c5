import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { CaptureReader } from '../../src/capture/format/capture-reader';
import { StreamInput } from '../../src/capture/input/byte-input';
import { bytes, type Data, u32le, zeros } from '../../src/synthetic';
import { sendFrames } from '../live/link-traffic';
import { analyze, analyzeMetrics } from '../support/exporter';
import { createLink } from '../support/namespace';
import { testWithPeers } from '../support/peers';
import { tempFolder } from '../support/processes';
import { block, ethernetInterface, option, packetBlock, section, u64le } from './pcapng-blocks';
import { read, recordingSink } from './reading';

const received = (count: bigint) => option(4, u64le(count));
const cardDrops = (count: bigint) => option(5, u64le(count));
const systemDrops = (count: bigint) => option(7, u64le(count));
const statistics = (origin: number, ...options: Data[]) => block(5, u32le(origin), zeros(8), ...options);

const START = bytes(section(), ethernetInterface(), ethernetInterface());
const FRAME = packetBlock(zeros(60), 1n);

test.each([
  ['both kinds add up', [statistics(0, received(99n), cardDrops(3n), systemDrops(4n))], 7],
  ['a later block includes the earlier', [statistics(0, cardDrops(3n)), statistics(0, cardDrops(5n))], 5],
  ['a kind that is left out stands', [statistics(0, cardDrops(3n)), statistics(0, systemDrops(1n))], 4],
  ['interfaces add up', [statistics(0, cardDrops(3n)), statistics(1, cardDrops(2n))], 5],
  ['sections add up', [statistics(0, cardDrops(3n)), START, statistics(0, cardDrops(2n))], 5],
  ['a count can pass 32 bits', [statistics(0, systemDrops(2n ** 33n))], 2 ** 33],
  ['an unknown count is none', [statistics(0, cardDrops(-1n), systemDrops(2n))], 2],
  ['an undeclared interface is passed over', [statistics(2, cardDrops(3n))], 0],
  ['a block without its fields is passed over', [block(5)], 0],
])('of the drops in a file, %s', async (_, blocks, expected) => {
  const { source, frames, warnings } = await read(bytes(START, FRAME, ...blocks, FRAME));
  expect([source.status.droppedFrames, frames.length, warnings]).toEqual([expected, 2, []]);
});

test('drops are read from a block that arrives in pieces', async () => {
  const file = bytes(START, FRAME, statistics(0, cardDrops(3n)));
  const drops: number[] = [];
  const reader = new CaptureReader(7, (count) => drops.push(count));
  expect(await reader.read(new StreamInput(Readable.from([file])), recordingSink())).toBe(true);
  expect(drops).toEqual([3]);
});

testWithPeers(['root', 'dumpcap', 'tcpreplay'], 'the drops are those that dumpcap reports', async () => {
  const { client, server } = await createLink();
  const path = join(tempFolder(), 'lossy.pcapng');
  const dumpcap = server.namespace.start('dumpcap', ['-q', '-B', '1', '-i', server.device, '-w', path]);
  await dumpcap.waitForOutput(/File: /);
  const emptySize = readFileSync(path).length;
  dumpcap.child.kill('SIGSTOP');
  await sendFrames(client, server, 5000, { length: 1000 }).finally(() => dumpcap.child.kill('SIGCONT'));
  await dumpcap.waitUntil(() => readFileSync(path).length > emptySize);
  const { stderr } = await dumpcap.stop('SIGINT');
  const dropped = Number(/received\/dropped on interface .*: \d+\/(\d+)/.exec(stderr)![1]);

  expect(dropped).toBeGreaterThan(3000);
  expect((await analyzeMetrics([path])).sum('rmon_capture_dropped_frames_total')).toBe(dropped);
  expect((await analyze([path])).stdout).toContain(`lost ${dropped.toLocaleString('en')} frames`);
});
