import { setImmediate as nextTurn } from 'node:timers/promises';
import type { KeptFrame } from '../tables/rmon/capture-buffer';

const PCAP_NANOSECOND_MAGIC = 0xa1b23c4d;
/** 2.4, as two little-endian halves. */
const PCAP_VERSION = 0x0004_0002;
const PCAP_SNAP_LENGTH = 262_144;
const RECORD_HEADER_OCTETS = 16;
const FRAMES_PER_CHUNK = 256;

function writeWords(chunk: Buffer, at: number, words: readonly number[]): number {
  return words.reduce((next, word) => chunk.writeUInt32LE(word >>> 0, next), at);
}

/** A pcap file of the frames, a piece at a time, so that capture goes on in between. */
export async function* pcapChunks(frames: readonly KeptFrame[], linkType: number): AsyncGenerator<Buffer> {
  const header = Buffer.alloc(24);
  writeWords(header, 0, [PCAP_NANOSECOND_MAGIC, PCAP_VERSION, 0, 0, PCAP_SNAP_LENGTH, linkType]);
  yield header;
  for (let first = 0; first < frames.length; first += FRAMES_PER_CHUNK) {
    const some = frames.slice(first, first + FRAMES_PER_CHUNK);
    const chunk = Buffer.alloc(some.reduce((size, { data }) => size + RECORD_HEADER_OCTETS + data.length, 0));
    let at = 0;
    for (const { seconds, nanoseconds, data, wireLength } of some) {
      at = writeWords(chunk, at, [seconds, nanoseconds, data.length, wireLength]);
      at += chunk.write(data, at, 'latin1');
    }
    yield chunk;
    await nextTurn();
  }
}
