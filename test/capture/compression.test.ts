import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { DecompressedInput } from '../../src/capture/input/decompressed-input';
import { bytes, ms, Scenario, toPcap, zeros } from '../../src/synthetic';
import { describeWithPeers } from '../support/peers';
import { framesOf, read } from './reading';

const scenario = new Scenario();
for (let count = 0; count < 300; count++) scenario.after(ms(1)).frame({ payload: randomBytes(1000) });
const packets = scenario.packets();
const pcap = toPcap(packets);

function compress(command: string, input: Buffer) {
  const [program, ...args] = command.split(' ');
  return execFileSync(program, [...args, '-c'], { input });
}

/** Hands out `content` so many bytes at a time, and counts them. */
function trickle(content: Buffer, step: number) {
  const stored = {
    taken: 0,
    read: async (target: Buffer, offset: number) => {
      const count = content.copy(target, offset, stored.taken, stored.taken + step);
      stored.taken += count;
      return count;
    },
    close: async () => {},
  };
  return stored;
}

describeWithPeers(['gzip', 'zstd', 'pzstd', 'xz'], 'a compressed capture', () => {
  test.each(['zstd', 'zstd -19 --no-check', 'pzstd -q', 'xz', 'xz -T2 --block-size=50000 --check=crc32'])(
    'from %s gives every frame',
    async (command) => {
      const { frames, warnings } = await read(compress(command, pcap));
      expect(frames).toEqual(framesOf(packets));
      expect(warnings).toEqual([]);
    },
  );

  describe.each(['gzip', 'zstd', 'xz'])('from %s', (program) => {
    test.each([1, 7, 1000])('is read through all its streams, %d bytes at a time', async (step) => {
      const [first, second] = ['first YZ, ', 'second'].map((text) => compress(program, Buffer.from(text)));
      const input = new DecompressedInput(
        trickle(bytes(first, zeros(program === 'xz' ? 8 : 0), second), step),
      );
      const target = Buffer.alloc(2000);
      let length = 0;
      for (let count; (count = await input.read(target, length, 1000)) > 0;) length += count;
      expect(target.toString('utf8', 0, length)).toBe('first YZ, second');
    });

    test('keeps the frames before a cut', async () => {
      const { frames, warnings } = await read(compress(program, pcap).subarray(0, 280_000));
      expect(frames.length).toBeGreaterThan(240);
      expect(frames).toEqual(framesOf(packets.slice(0, frames.length)));
      expect(warnings).toEqual([expect.stringContaining(`is cut off in the middle of its ${program} data`)]);
    });

    test('is decompressed only as far as it is read', async () => {
      const one = compress(`${program} -1`, zeros(16 * 2 ** 20));
      const stored = trickle(Buffer.concat(Array(200).fill(one)), 100_000);
      const input = new DecompressedInput(stored);
      const before = process.memoryUsage().arrayBuffers;
      await input.read(Buffer.alloc(100_000), 0, 100_000);
      expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(64 * 2 ** 20);
      expect(stored.taken).toBeLessThanOrEqual(200_000);
      await input.close();
    });
  });

  test.each([
    ['zstd --long=30', /has a zstd window of over 128 MiB; pipe it in/],
    ['xz --lzma2=dict=96MiB,mf=hc3', /has an xz dictionary of over 64 MiB; pipe it in/],
    ['xz --check=sha256', /has an xz filter or check that is not supported; pipe it in/],
  ])('from %s is refused with the way to read it', async (command, message) => {
    await expect(read(compress(command, pcap))).rejects.toThrow(message);
  });
});
