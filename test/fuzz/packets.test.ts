import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { CaptureReader } from '../../src/capture/format/capture-reader';
import { FormatError } from '../../src/capture/format/record-parser';
import { StreamInput } from '../../src/capture/input/byte-input';
import { DecompressedInput } from '../../src/capture/input/decompressed-input';
import { type Packet, pcapHeader, pcapRecords, type Random, toPcapng } from '../../src/synthetic';
import { feedSource } from '../support/feed';
import { disturb, mutate } from './mutate';
import { faultsAtEnd, wholeProbe } from './probe';
import { fuzz, times } from './runs';
import { damagedConversations, damagedFrames } from './traffic';

function faultsAfter(packets: Packet[]) {
  const probe = wholeProbe();
  feedSource(packets, probe.source);
  return faultsAtEnd(probe, packets.length);
}

test('damaged conversations of every protocol leave every output sound', async () => {
  await fuzz(4, async (random) => expect(await faultsAfter(damagedConversations(random, 300))).toEqual([]));
});

test('damaged frames in every framing leave every output sound', async () => {
  await fuzz(4, async (random) => {
    const packets = times(15, () => damagedFrames(damagedConversations(random, 8), random));
    expect(await faultsAfter(packets.flat())).toEqual([]);
  });
});

/** The file header and each record, or each block. */
function partsOfFile(packets: Packet[], random: Random) {
  const options = { bigEndian: random.chance(0.5), nanoseconds: random.chance(0.5) };
  if (random.chance(0.3))
    return [pcapHeader(1, options), ...packets.map((packet) => pcapRecords([packet], options))];
  const blocks = [];
  for (let rest = toPcapng(packets, options); rest.length > 0;) {
    blocks.push(rest.subarray(0, options.bigEndian ? rest.readUInt32BE(4) : rest.readUInt32LE(4)));
    rest = rest.subarray(blocks.at(-1)!.length);
  }
  return blocks;
}

function damagedFile(random: Random) {
  // Most changes keep the length, or nothing after the first would be read.
  const change = (part: Buffer) => {
    const changed = mutate(part, random);
    return changed.length === part.length || random.chance(0.1) ? changed : part;
  };
  const parts = partsOfFile(damagedConversations(random, 2), random);
  const file = Buffer.concat([
    ...disturb(parts.slice(0, 2), 0.4, random, change),
    ...disturb(parts.slice(2), 0.2, random, change),
  ]);
  return random.chance(0.2) ? change(gzipSync(file)) : file;
}

test('damaged capture files are read or refused, and leave every output sound', async () => {
  const reader = new CaptureReader(65_536);
  await fuzz(4, async (random) => {
    const probe = wholeProbe();
    let frames = 0;
    for (const file of times(60, () => damagedFile(random))) {
      const cut = random.skewed(file.length);
      const input = new DecompressedInput(
        new StreamInput(Readable.from([file.subarray(0, cut + 1), file.subarray(cut + 1)])),
      );
      await reader.read(input, probe.source.meter).catch((error) => {
        if (!(error instanceof FormatError)) throw error;
      });
      frames += reader.frames;
    }
    expect(frames).toBeGreaterThan(0);
    expect(await faultsAtEnd(probe, frames)).toEqual([]);
  });
});
