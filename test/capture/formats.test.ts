import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { CaptureReader } from '../../src/capture/format/capture-reader';
import { FormatError } from '../../src/capture/format/record-parser';
import { Direction, type Frame, LinkType } from '../../src/capture/frame';
import { StreamInput } from '../../src/capture/input/byte-input';
import { DecompressedInput } from '../../src/capture/input/decompressed-input';
import {
  bytes,
  ms,
  pcapHeader,
  pcapRecords,
  Scenario,
  toPcap,
  toPcapng,
  u32le,
  zeros,
} from '../../src/synthetic';
import { fuzzOptions } from '../fuzz/runs';
import { testWithPeers } from '../support/peers';
import { output, tempFile } from '../support/processes';
import { block, ethernetInterface, option, packetBlock, section, simpleBlock, u64le } from './pcapng-blocks';
import { framesOf, read, recordingSink } from './reading';

const scenario = new Scenario();
for (const length of [60, 61, 62, 63, 1514]) scenario.after(ms(700.125)).frame({ length });
const packets = scenario.packets();
const data = packets[1].bytes;

describe.each([
  ['pcap', toPcap],
  ['pcapng', toPcapng],
])('%s', (_, write) => {
  test.each([{}, { bigEndian: true }, { nanoseconds: true }, { bigEndian: true, nanoseconds: true }])(
    'with %j gives back every frame, plain or gzipped',
    async (options) => {
      const file = write(packets, options);
      expect(await read(file)).toMatchObject({ frames: framesOf(packets), warnings: [] });
      expect(await read(gzipSync(file))).toMatchObject({ frames: framesOf(packets), warnings: [] });
    },
  );

  test('without a frame is a valid capture', async () => {
    expect(await read(write([]))).toMatchObject({ frames: [], warnings: [] });
  });

  test('keeps the wire length of a cut frame, and takes offloaded frames across many chunks', async () => {
    const large = new Scenario();
    for (let count = 0; count < 12; count++) large.frame({ payload: Buffer.alloc(300_001, count) });
    const all = [{ ...packets[4], bytes: packets[4].bytes.subarray(0, 64) }, ...large];
    expect((await read(write(all))).frames).toEqual(framesOf(all));
  });
});

describe('pcap', () => {
  test('can declare an FCS in its header', async () => {
    const { frames } = await read(bytes(pcapHeader(0x2400_0001), pcapRecords(packets)));
    expect(frames[0]).toMatchObject({ linkType: LinkType.Ethernet, fcsLength: 4 });
  });

  testWithPeers(['editcap'], "is read in Wireshark's modified variant", async () => {
    const path = tempFile('modified.pcap', '');
    await output('editcap', ['-F', 'modpcap', tempFile('plain.pcap', toPcap(packets)), path]);
    expect((await read(path)).frames).toEqual(framesOf(packets));
  });
});

describe('pcapng', () => {
  test('sections differ in byte order, resolution, link type and direction', async () => {
    const raw = packets.map((packet) => ({ ...packet, linkType: LinkType.Raw, direction: Direction.Out }));
    const mixed = [raw[0], packets[1], raw[2]];
    const file = bytes(toPcapng(packets), toPcapng(mixed, { bigEndian: true, nanoseconds: true }));
    expect((await read(file)).frames).toEqual(framesOf([...packets, ...mixed]));
  });

  test.each([
    ['milliseconds', [option(9, [3])], 1_700_000_000_250n, 1_700_000_000, 250_000_000],
    ['1/1024 seconds', [option(9, [0x8a])], 1_700_000_000n * 1024n + 256n, 1_700_000_000, 250_000_000],
    ['picoseconds', [option(9, [12])], 86_400_000_000_007_000n, 86_400, 7],
    ['an offset', [option(2, 'eth0x'), option(14, u64le(1_700_000_000n))], 1_500_000n, 1_700_000_001, 5e8],
    ['a negative offset', [option(14, u64le(-100n))], 1_000_000_000n, 900, 0],
    ['the last microsecond', [], 2n ** 64n - 1n, 18_446_744_073_709, 551_615_000],
    ['the last nanosecond', [option(9, [9])], 2n ** 64n - 1n, 18_446_744_073, 709_551_615],
  ])('time in %s is exact', async (_, options, ticks, seconds, nanoseconds) => {
    const { frames } = await read(
      bytes(section(), ethernetInterface(0, ...options), packetBlock(data, ticks)),
    );
    expect(frames).toMatchObject([{ seconds, nanoseconds }]);
  });

  test('simple blocks are cut to the snap length and borrow a time; obsolete blocks count too', async () => {
    const { frames } = await read(
      bytes(
        section(),
        ethernetInterface(61),
        simpleBlock(data, 900),
        packetBlock(data, 5_000_000n),
        packetBlock(data, 7_000_000n, { type: 2, origin: 0x0009_0000 }),
        simpleBlock(data),
      ),
    );
    expect(frames.map(({ seconds }) => seconds)).toEqual([5, 5, 7, 7]);
    expect(frames[0]).toMatchObject({ hex: data.toString('hex'), wireLength: 900 });
  });

  test("an FCS is declared by the interface, in bits or bytes, or by the frame's flags", async () => {
    const { frames } = await read(
      bytes(
        section(),
        ethernetInterface(0, option(13, [32])),
        ethernetInterface(0, option(13, [4])),
        ethernetInterface(),
        ...[0, 1, 2].map((origin) => packetBlock(data, 1n, { origin })),
        packetBlock(data, 1n, { origin: 2, options: [option(1, 'note'), option(2, u32le(2 << 5))] }),
      ),
    );
    expect(frames.map(({ fcsLength }) => fcsLength)).toEqual([4, 4, 0, 2]);
  });

  test('an unknown block is skipped, even one longer than the buffers', async () => {
    const file = bytes(toPcapng(packets), block(0x0bad, zeros(5_000_000)), toPcapng(packets));
    expect(await read(file)).toMatchObject({ frames: framesOf([...packets, ...packets]), warnings: [] });
  });
});

describe('any stream', () => {
  const reader = new CaptureReader(4096);
  const withUnknownBlock = bytes(section(), block(0x0bad, zeros(99)), toPcapng(packets));
  const files = [toPcap(packets), withUnknownBlock];

  test('gives the same frames wherever its chunks end', async () => {
    const cuts = fc.array(fc.oneof(fc.nat(30), fc.nat(2200)), { maxLength: 30 });
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...files, gzipSync(files[0])), cuts, async (file, at) => {
        const edges = [0, ...at.sort((a, b) => a - b), file.length];
        const chunks = edges.slice(1).map((end, index) => file.subarray(edges[index], end));
        const sink = recordingSink();
        const input = new DecompressedInput(new StreamInput(Readable.from(chunks)));
        expect(await reader.read(input, sink)).toBe(true);
        expect(sink.frames).toEqual(framesOf(packets));
      }),
      { seed: 1, numRuns: 200 },
    );
  });

  test('with damaged bytes gives sane frames or a format error', async () => {
    const damage = fc.array(fc.tuple(fc.nat(600), fc.nat(255)), { minLength: 1, maxLength: 6 });
    const isSane = (
      { offset, capturedLength, wireLength, seconds, nanoseconds }: Frame,
      fileLength: number,
    ) =>
      offset > 0 &&
      capturedLength >= 0 &&
      capturedLength <= Math.min(fileLength, wireLength) &&
      Number.isInteger(seconds) &&
      nanoseconds >= 0 &&
      nanoseconds < 1e9;
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...files), damage, async (original, changes) => {
        const file = Buffer.from(original);
        for (const [at, value] of changes) file[at] = value;
        const frame = (seen: Frame) => expect(isSane(seen, file.length)).toBe(true);
        await reader
          .read(new StreamInput(Readable.from([file])), { frame, idle: () => {} })
          .catch((error) => {
            if (!(error instanceof FormatError)) throw error;
          });
      }),
      fuzzOptions(1, 1000),
    );
  });
});
