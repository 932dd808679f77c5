import { Direction, LinkType } from '../capture/frame';
import { bytes, type Data, u16, u16le, u32, u32le, zeros } from './bytes';
import { type Packet, type Packets, type StartOptions, timestampOf } from './packet';

export interface FileOptions extends StartOptions {
  readonly bigEndian?: boolean;
  /** Nanosecond timestamps, in place of microseconds. */
  readonly nanoseconds?: boolean;
  /** pcapng only: the text of a decryption secrets block, which goes before the packets. */
  readonly keyLog?: string;
}

const SNAP_LENGTH = 262_144;
const RECORD_HEADER_LENGTH = 16;
const TLS_KEY_LOG = 0x544c534b;

function encoders({ bigEndian }: FileOptions): Record<'short' | 'word', (value: number) => number[]> {
  return bigEndian ? { short: u16, word: u32 } : { short: u16le, word: u32le };
}

/** Whole seconds, and the rest in the file's unit. */
function stamp(packet: Packet, options: FileOptions): [number, number] {
  const [whole, nanoseconds] = timestampOf(packet.time, options.startSeconds);
  return [whole, options.nanoseconds ? nanoseconds : Math.floor(nanoseconds / 1000)];
}

export function pcapHeader(linkType: number = LinkType.Ethernet, options: FileOptions = {}): Buffer {
  const { short, word } = encoders(options);
  const magic = options.nanoseconds ? 0xa1b23c4d : 0xa1b2c3d4;
  return bytes(word(magic), short(2), short(4), zeros(8), word(SNAP_LENGTH), word(linkType));
}

/** What follows the header. A long capture can be written one stretch at a time. */
export function pcapRecords(packets: readonly Packet[], options: FileOptions = {}): Buffer {
  const records = Buffer.allocUnsafe(
    packets.reduce((sum, packet) => sum + RECORD_HEADER_LENGTH + packet.bytes.length, 0),
  );
  let at = 0;
  for (const packet of packets) {
    for (const field of [...stamp(packet, options), packet.bytes.length, packet.wireLength]) {
      at = options.bigEndian ? records.writeUInt32BE(field, at) : records.writeUInt32LE(field, at);
    }
    at += packet.bytes.copy(records, at);
  }
  return records;
}

export function toPcap(packets: Packets, options: FileOptions = {}): Buffer {
  const all = [...packets];
  if (all.some((packet) => packet.linkType !== all[0].linkType)) {
    throw new Error('a pcap file holds one link type; use toPcapng');
  }
  return bytes(pcapHeader(all[0]?.linkType, options), pcapRecords(all, options));
}

/** One section, with an interface for each link type. Join several results for several sections. */
export function toPcapng(packets: Packets, options: FileOptions = {}): Buffer {
  const { short, word } = encoders(options);
  const padded = (data: Data): Buffer => bytes(data, zeros(-data.length & 3));
  const option = (code: number, value: Data): Buffer =>
    bytes(short(code), short(value.length), padded(value), zeros(4));
  const block = (type: number, ...parts: Data[]): Buffer => {
    const body = bytes(...parts);
    return bytes(word(type), word(body.length + 12), body, word(body.length + 12));
  };
  const digits = options.nanoseconds ? 9 : 6;
  const blocks = [block(0x0a0d0d0a, word(0x1a2b3c4d), short(1), short(0), Buffer.alloc(8, 0xff))];
  const { keyLog } = options;
  if (keyLog !== undefined) blocks.push(block(10, word(TLS_KEY_LOG), word(keyLog.length), padded(keyLog)));
  const linkTypes: number[] = [];
  for (const packet of packets) {
    if (!linkTypes.includes(packet.linkType)) {
      linkTypes.push(packet.linkType);
      blocks.push(block(1, short(packet.linkType), zeros(2), word(SNAP_LENGTH), option(9, [digits])));
    }
    const [whole, rest] = stamp(packet, options);
    const ticks = BigInt(whole) * 10n ** BigInt(digits) + BigInt(rest);
    const time = [Number(ticks >> 32n), Number(ticks & 0xffffffffn)];
    const fields = [linkTypes.indexOf(packet.linkType), ...time, packet.bytes.length, packet.wireLength];
    const flags =
      packet.direction === undefined ? [] : option(2, word(packet.direction === Direction.Out ? 2 : 1));
    blocks.push(block(6, fields.flatMap(word), padded(packet.bytes), flags));
  }
  return Buffer.concat(blocks);
}
