import { index } from '../../util/index-range';
import { Direction, type Frame, type FrameSink } from '../frame';
import { absurdLength, FormatError, RecordLimit, type RecordParser } from './record-parser';

export const enum Pcap {
  FileHeaderBytes = 24,
  RecordHeaderBytes = 16,
  MicrosecondMagic = 0xa1b2c3d4,
  NanosecondMagic = 0xa1b23c4d,
  /** Written by patched Linux tools, and still by some routers. Its record header is 8 bytes longer. */
  ModifiedMagic = 0xa1b2cd34,
  MajorVersion = 2,
  /** Some writers put the version, and nothing else, in the other byte order. */
  SwappedMajorVersion = MajorVersion << 8,
  FcsLengthPresent = 0x0400_0000,
}

const MAGICS: readonly number[] = [Pcap.MicrosecondMagic, Pcap.NanosecondMagic, Pcap.ModifiedMagic];

export interface PcapLayout {
  readonly littleEndian: boolean;
  readonly nanosecondsPerUnit: number;
  readonly recordHeaderBytes: number;
  readonly linkType: number;
  readonly fcsLength: number;
}

export function isPcap(view: DataView, at: number): boolean {
  return MAGICS.includes(view.getUint32(at, true)) || MAGICS.includes(view.getUint32(at, false));
}

export function readPcapHeader(view: DataView, at: number): PcapLayout {
  const littleEndian = MAGICS.includes(view.getUint32(at, true));
  const magic = view.getUint32(at, littleEndian);
  const version = view.getUint16(at + 4, littleEndian);
  if (version !== Pcap.MajorVersion && version !== Pcap.SwappedMajorVersion)
    throw new FormatError(`pcap version ${version} is not supported`);
  const link = view.getUint32(at + 20, littleEndian);
  return {
    littleEndian,
    nanosecondsPerUnit: magic === Pcap.NanosecondMagic ? 1 : 1000,
    recordHeaderBytes: Pcap.RecordHeaderBytes + (magic === Pcap.ModifiedMagic ? 8 : 0),
    linkType: link & 0xffff,
    // The top four bits count 16-bit words.
    fcsLength: link & Pcap.FcsLengthPresent ? (link >>> 28) * 2 : 0,
  };
}

function wordAt(view: DataView, at: number, isBigEndian: boolean): number {
  return isBigEndian ? view.getUint32(at, false) : view.getUint32(at, true);
}

/** The records that follow a pcap file header. */
export class PcapParser implements RecordParser {
  frames = 0;

  constructor(private readonly layout: PcapLayout) {}

  parse(frame: Frame, start: number, end: number, sink: FrameSink): number {
    const { nanosecondsPerUnit, recordHeaderBytes, linkType, fcsLength } = this.layout;
    const isBigEndian = !this.layout.littleEndian;
    const { view } = frame;
    let at = start;
    frame.linkType = linkType;
    frame.fcsLength = fcsLength;
    while (at + recordHeaderBytes <= end) {
      const capturedLength = wordAt(view, index(at) + 8, isBigEndian);
      const wireLength = wordAt(view, index(at) + 12, isBigEndian);
      if (capturedLength > RecordLimit.CapturedBytes || wireLength > RecordLimit.WireBytes) {
        throw absurdLength(capturedLength, wireLength);
      }
      const offset = index(at + recordHeaderBytes);
      const next = index(offset + capturedLength);
      if (next > end) break;
      let seconds = wordAt(view, index(at), isBigEndian);
      // A crash can leave a file's tail as zeros, which would read as endless empty frames.
      if ((seconds | capturedLength | wireLength) === 0) throw new FormatError('a record is all zeros');
      let nanoseconds = wordAt(view, index(at) + 4, isBigEndian) * nanosecondsPerUnit;
      if (nanoseconds >= 1e9) {
        seconds += Math.floor(nanoseconds / 1e9);
        nanoseconds %= 1e9;
      }
      frame.offset = offset;
      frame.capturedLength = capturedLength | 0;
      frame.wireLength = (wireLength > capturedLength ? wireLength : capturedLength) | 0;
      frame.seconds = seconds;
      frame.nanoseconds = nanoseconds | 0;
      frame.direction = Direction.In;
      this.frames++;
      sink.frame(frame);
      at = next;
    }
    return at;
  }
}
