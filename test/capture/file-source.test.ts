import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { constants, gzipSync } from 'node:zlib';
import {
  bytes,
  hex,
  pcapHeader,
  Scenario,
  seconds,
  toPcap,
  toPcapng,
  u32le,
  zeros,
} from '../../src/synthetic';
import { UserError } from '../../src/util/errors';
import { output, pollUntil, tempFile, tempFolder } from '../support/processes';
import { block, ethernetInterface, packetBlock, section } from './pcapng-blocks';
import { fileSource, framesOf, read, recordingSink } from './reading';

const scenario = new Scenario();
for (let count = 0; count < 6; count++) scenario.after(seconds(1)).frame({ length: 100 + count });
const packets = scenario.packets();
const pcap = toPcap(packets);
const pcapng = toPcapng(packets);
const absurdRecord = bytes(u32le(1), u32le(0), u32le(0xffff_fff0), u32le(0xffff_fff0));

describe('a rotated capture', () => {
  test('is read in time order, whatever its formats, and named after the first file given', async () => {
    const paths = [
      tempFile('trace1', toPcap(packets.slice(2, 4))),
      tempFile('trace10', gzipSync(toPcapng(packets.slice(4)))),
      tempFile('trace2', toPcapng(packets.slice(0, 2))),
    ];
    const { frames, source } = await read(...paths);
    expect(frames).toEqual(framesOf(packets));
    expect(source.name).toBe('trace1');
    expect(source.status.bytesRead).toBe(source.status.bytesTotal);
  });

  test('goes on after a file that is cut off', async () => {
    const { frames, warnings } = await read(
      toPcap(packets.slice(0, 3)).subarray(0, -1),
      toPcap(packets.slice(3)),
    );
    expect(frames).toEqual(framesOf(packets.toSpliced(2, 1)));
    expect(warnings).toHaveLength(1);
  });

  test.each([
    ['empty', zeros(0)],
    ['inside its header', pcap.subarray(0, 10)],
    ['inside its gzip header', gzipSync(pcap).subarray(0, 6)],
  ])('skips a newest file that is still %s', async (_, newest) => {
    const { frames, warnings, source } = await read(pcap, newest);
    expect(frames).toEqual(framesOf(packets));
    expect(warnings).toEqual([expect.stringMatching(/trace.dat is (empty|cut off.*); skipped it$/)]);
    expect(source.status.bytesRead).toBe(source.status.bytesTotal);
  });

  test('goes on when the ring has deleted a file, and says that frames are missing', async () => {
    const paths = [tempFile('a', toPcap(packets.slice(0, 3))), tempFile('b', toPcap(packets.slice(3)))];
    const { source } = fileSource(paths);
    const sink = recordingSink();
    await source.open();
    rmSync(paths[0]);
    await source.run(sink);
    expect(sink.frames).toEqual(framesOf(packets.slice(3)));
    expect(source.status.incomplete).toMatch(/^Frames are missing.*no such file/);
  });

  test('may be a directory, whose other contents are passed over', async () => {
    const folder = tempFolder();
    const files = {
      a: toPcap(packets.slice(3)),
      b: gzipSync(toPcap(packets.slice(0, 3))),
      'notes.txt': 'x',
      '.a.part': pcap,
    };
    for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
    mkdirSync(join(folder, 'older'));
    const { frames, warnings, source } = await read(`${folder}/.`);
    expect(frames).toEqual(framesOf(packets));
    expect(warnings).toEqual([
      expect.stringMatching(/notes.txt is not a pcap or pcapng capture; skipped it$/),
    ]);
    expect([source.name, source.status.incomplete]).toEqual([basename(folder), undefined]);
  });

  test('is refused before any frame if a later file is not a capture', async () => {
    const { source } = fileSource([tempFile('good', pcap), tempFile('notes.txt', 'x'.repeat(99))]);
    await expect(source.open()).rejects.toThrow(/notes.txt is not a pcap or pcapng capture$/);
  });
});

test.each([
  ['a missing file', () => '/no/such.pcap', /^\/no\/such.pcap cannot be read: no such file or directory$/],
  ['a name with a line break', () => '/no/a\nb', /^\/no\/a\\u000ab cannot be read/],
  ['an empty directory', tempFolder, /is a directory/],
  ['an empty file', () => zeros(0), /is empty$/],
  ['gzip of nothing', () => gzipSync(''), /is empty$/],
  ['a short text', () => bytes('hello'), /is not a pcap or pcapng capture$/],
  ['gzip of something else', () => gzipSync('x'.repeat(9999)), /is not a pcap or pcapng capture$/],
  ['broken gzip', () => bytes(hex('1f8b'), zeros(50)), /gzip data is invalid/],
  ['broken zstd', () => bytes(hex('28b52ffd'), Buffer.alloc(50, 0xff)), /zstd data is invalid/],
  ['broken xz', () => bytes(hex('fd377a58'), zeros(50)), /xz data is invalid/],
  ['lz4', () => bytes(hex('04224d18'), zeros(50)), /compressed with lz4.*lz4 -dc/],
  ['half a header', () => pcap.subarray(0, 10), /cut off inside its file header$/],
  ['a later pcapng version', () => section(2), /pcapng version 2 is not supported$/],
  ['an absurd first record', () => bytes(pcapHeader(), absurdRecord), /4294967280 bytes.*limit is 1048576$/],
  [
    'a frame of no interface',
    () => bytes(section(), packetBlock('x', 1n)),
    /interface 0, which is not declared$/,
  ],
  [
    'endless interfaces',
    () => Buffer.concat([section(), ...Array(65_537).fill(ethernetInterface())]),
    /more than 65536 interfaces$/,
  ],
])('%s is refused in one line', async (_, input, message) => {
  const error = await read(input()).catch((refusal) => refusal);
  expect(error).toBeInstanceOf(UserError);
  expect(error.message).toMatch(message);
});

test.each([
  ['pcap cut in a header', bytes(pcap, zeros(5)), 6, /cut off in the middle of a record/],
  ['pcap cut in a frame', pcap.subarray(0, -1), 5, /cut off in the middle of a record/],
  ['pcap cut in its first frame', pcap.subarray(0, 50), 0, /cut off in the middle of a record/],
  ['pcapng cut in a frame', pcapng.subarray(0, -4), 5, /cut off in the middle of a record/],
  ['pcapng cut in an unknown block', bytes(pcapng, block(99, zeros(40)).subarray(0, 20)), 6, /cut off/],
  ['gzip without its end', gzipSync(pcap, { finishFlush: constants.Z_SYNC_FLUSH }), 6, /cut off.*gzip/],
  ['an absurd record', bytes(pcap, absurdRecord), 6, /corrupt: a record claims a length of 4294967280/],
  ['a tail of zeros', bytes(pcap, zeros(4096)), 6, /corrupt: a record is all zeros/],
  ['an absurd block', bytes(pcapng, u32le(6), u32le(0x7fff_fff0), zeros(40)), 6, /corrupt: a block claims/],
  ['a block of no length', bytes(pcapng, zeros(40)), 6, /corrupt: a block has the impossible length 0/],
  ['a block with two lengths', bytes(pcapng.subarray(0, -4), u32le(8)), 5, /corrupt: the lengths/],
])('%s keeps what came before, and warns', async (_, file, kept, message) => {
  const { frames, warnings } = await read(file);
  expect(frames).toEqual(framesOf(packets.slice(0, kept)));
  expect(warnings).toEqual([expect.stringMatching(message)]);
  expect(warnings[0]).toContain(`kept the ${kept} frames`);
});

test('a fault in the sink is not blamed on the file', async () => {
  const { source, warnings } = fileSource([tempFile('good', pcap)]);
  const frame = () => {
    throw new RangeError('ours');
  };
  await expect(source.run({ frame, idle: () => {} })).rejects.toThrow(RangeError);
  expect(warnings).toEqual([]);
});

test('a FIFO opens before its writer, delivers as bytes arrive, and can be stopped while silent', async () => {
  const path = join(tempFolder(), 'fifo');
  await output('mkfifo', [path]);
  const { source, warnings } = fileSource([path]);
  const sink = recordingSink();
  await source.open();
  const running = source.run(sink);

  const writer = await open(path, 'w');
  await writer.write(pcap.subarray(0, -1));
  await pollUntil(() => sink.frames.length === 5);
  source.stop();
  await running;
  await writer.close();
  expect(warnings).toEqual([]);
  expect(source.status).toMatchObject({ bytesRead: pcap.length - 1, bytesTotal: undefined, up: false });
});
