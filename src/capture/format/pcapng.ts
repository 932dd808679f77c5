import { Direction, type Frame, type FrameSink } from '../frame';
import { type KeyLogListener, KeyLogParser } from '../secrets/key-log';
import { findOption, PcapngInterface } from './pcapng-interface';
import { absurdLength, FormatError, RecordLimit, type RecordParser } from './record-parser';

const enum Block {
  Section = 0x0a0d0d0a,
  Interface = 1,
  ObsoletePacket = 2,
  SimplePacket = 3,
  Statistics = 5,
  EnhancedPacket = 6,
  DecryptionSecrets = 10,
}

const enum Pcapng {
  ByteOrderMagic = 0x1a2b3c4d,
  MajorVersion = 1,
  /** Type, length, and the length again. */
  EmptyBlockBytes = 12,
  /** An empty block, an interface and a time. */
  ShortestStatisticsBytes = 24,
  MaxSkippedBlockBytes = 134_217_728,
  MaxInterfaces = 65_536,
  FlagsOption = 2,
  /** The block's type and length, then those of the secrets. */
  SecretsHeaderBytes = 16,
  TlsKeyLog = 0x544c534b,
}

const OUTBOUND_FLAG = 2;

export function isPcapng(view: DataView, at: number): boolean {
  return view.getUint32(at) === Block.Section;
}

/** The shortest valid length of a block that frames depend on, or 0 for one that can be skipped. */
function shortestLength(type: number): number {
  switch (type) {
    case Block.EnhancedPacket:
    case Block.ObsoletePacket:
      return 32;
    case Block.SimplePacket:
      return 16;
    case Block.Interface:
      return 20;
    case Block.Section:
      return 28;
    default:
      return 0;
  }
}

/** A key log in a block. It may be longer than any buffer, so it is read as it comes. */
interface OpenKeyLog {
  readonly parser: KeyLogParser;
  bytesLeft: number;
  /** From its end to the next block. */
  readonly trailerBytes: number;
}

/** The blocks of a pcapng file, from its first section header on. */
export class PcapngParser implements RecordParser {
  frames = 0;
  private littleEndian = true;
  private interfaces: PcapngInterface[] = [];
  private keyLog: OpenKeyLog | undefined = undefined;

  /** `onDrops` is told of further frames that the file's writer says it lost. */
  constructor(
    private readonly onDrops: (frames: number) => void = () => {},
    private readonly onKeyLogFault?: KeyLogListener['fault'],
  ) {}

  parse(frame: Frame, start: number, end: number, sink: FrameSink): number {
    const { view } = frame;
    let at = this.keyLog ? this.readKeyLog(this.keyLog, frame.bytes, start, end) : start;
    while (at + Pcapng.EmptyBlockBytes <= end) {
      const type = view.getUint32(at, this.littleEndian);
      if (type === Block.Section) this.readByteOrder(view, at);
      const length = view.getUint32(at + 4, this.littleEndian);
      const shortest = shortestLength(type);
      const longest = shortest > 0 ? RecordLimit.RecordBytes : Pcapng.MaxSkippedBlockBytes;
      if (length > longest) {
        throw new FormatError(`a block claims a length of ${length} bytes, and the limit is ${longest}`);
      }
      if (length < shortest || length < Pcapng.EmptyBlockBytes || (length & 3) !== 0) {
        throw new FormatError(`a block has the impossible length ${length}`);
      }
      let next = at + length;
      if (shortest > 0) {
        if (next > end) break;
        this.readBlock(type, frame, at + 8, next - 4, sink);
      } else if (type === Block.Statistics && length <= RecordLimit.RecordBytes) {
        if (next > end) break;
        this.readStatistics(view, at, length);
      } else if (type === Block.DecryptionSecrets && length > Pcapng.SecretsHeaderBytes) {
        if (at + Pcapng.SecretsHeaderBytes >= end) break;
        const keyLog = (this.keyLog = this.openKeyLog(view, at, length, sink));
        if (keyLog) next = this.readKeyLog(keyLog, frame.bytes, at + Pcapng.SecretsHeaderBytes, end);
      }
      at = next;
    }
    return at;
  }

  private readByteOrder(view: DataView, at: number): void {
    this.littleEndian = view.getUint32(at + 8, true) === Pcapng.ByteOrderMagic;
    if (view.getUint32(at + 8, this.littleEndian) !== Pcapng.ByteOrderMagic) {
      throw new FormatError('a section header has no byte-order mark');
    }
  }

  /** `start` and `end` enclose the block's body. */
  private readBlock(type: number, frame: Frame, start: number, end: number, sink: FrameSink): void {
    const { view } = frame;
    if (view.getUint32(end, this.littleEndian) !== end - start + Pcapng.EmptyBlockBytes) {
      throw new FormatError('the lengths at the two ends of a block differ');
    }
    if (type === Block.Section) return this.startSection(view, start);
    if (type === Block.Interface) return this.addInterface(view, start, end);
    if (type === Block.SimplePacket) this.readSimplePacket(frame, start, end);
    else this.readPacket(type, frame, start, end);
    this.frames++;
    sink.frame(frame);
  }

  private startSection(view: DataView, start: number): void {
    const version = view.getUint16(start + 4, this.littleEndian);
    if (version !== Pcapng.MajorVersion) throw new FormatError(`pcapng version ${version} is not supported`);
    this.interfaces = [];
  }

  private addInterface(view: DataView, start: number, end: number): void {
    if (this.interfaces.length >= Pcapng.MaxInterfaces) {
      throw new FormatError(`a section declares more than ${Pcapng.MaxInterfaces} interfaces`);
    }
    this.interfaces.push(new PcapngInterface(view, start, end, this.littleEndian));
  }

  /** A faulty block is passed over, since the frames around it are still good. */
  private readStatistics(view: DataView, at: number, length: number): void {
    const { littleEndian } = this;
    const end = at + length - 4;
    if (length < Pcapng.ShortestStatisticsBytes || view.getUint32(end, littleEndian) !== length) return;
    const origin = this.interfaces.at(view.getUint32(at + 8, littleEndian));
    if (origin) this.onDrops(origin.takeDrops(view, at + 20, end, littleEndian));
  }

  /** Undefined for the secrets of another protocol, and for a faulty block. */
  private openKeyLog(view: DataView, at: number, length: number, sink: FrameSink): OpenKeyLog | undefined {
    if (view.getUint32(at + 8, this.littleEndian) !== Pcapng.TlsKeyLog) return undefined;
    const bytesLeft = view.getUint32(at + 12, this.littleEndian);
    const trailerBytes = length - Pcapng.SecretsHeaderBytes - bytesLeft;
    if (trailerBytes < 4)
      return void this.onKeyLogFault?.('the secrets are longer than the block, and are skipped');
    const parser = new KeyLogParser({ secret: (secret) => sink.secret?.(secret), fault: this.onKeyLogFault });
    return { parser, bytesLeft, trailerBytes };
  }

  /** Returns where to go on. It leaves a byte of an unfinished log unread, so that a cut file is noticed. */
  private readKeyLog(keyLog: OpenKeyLog, bytes: Buffer, start: number, end: number): number {
    const next = Math.min(start + keyLog.bytesLeft, Math.max(start, end - 1));
    keyLog.parser.write(bytes.subarray(start, next));
    keyLog.bytesLeft -= next - start;
    if (keyLog.bytesLeft > 0) return next;
    keyLog.parser.end();
    this.keyLog = undefined;
    return next + keyLog.trailerBytes;
  }

  private readPacket(type: number, frame: Frame, start: number, end: number): void {
    const { view } = frame;
    const { littleEndian } = this;
    const origin = this.interfaceAt(
      type === Block.EnhancedPacket
        ? view.getUint32(start, littleEndian)
        : view.getUint16(start, littleEndian),
    );
    const data = start + 20;
    const capturedLength = view.getUint32(start + 12, littleEndian);
    if (capturedLength > end - data) {
      throw new FormatError(`a frame claims a length of ${capturedLength} bytes, more than its block holds`);
    }
    describe(frame, origin, data, capturedLength, view.getUint32(start + 16, littleEndian));
    origin.stamp(frame, view.getUint32(start + 4, littleEndian), view.getUint32(start + 8, littleEndian));

    const options = data + ((capturedLength + 3) & ~3);
    const flagsAt = options < end ? findOption(view, options, end, littleEndian, Pcapng.FlagsOption, 4) : -1;
    if (flagsAt < 0) return;
    const flags = view.getUint32(flagsAt, littleEndian);
    if ((flags & 3) === OUTBOUND_FLAG) frame.direction = Direction.Out;
    frame.fcsLength = (flags >>> 5) & 15 || origin.fcsLength;
  }

  /** It has no timestamp, so the frame keeps the time of the one before. */
  private readSimplePacket(frame: Frame, start: number, end: number): void {
    const origin = this.interfaceAt(0);
    const data = start + 4;
    const wireLength = frame.view.getUint32(start, this.littleEndian);
    describe(frame, origin, data, Math.min(wireLength, origin.snapLength, end - data) | 0, wireLength);
  }

  private interfaceAt(index: number): PcapngInterface {
    if (index < this.interfaces.length) return this.interfaces[index];
    throw new FormatError(`a frame refers to interface ${index}, which is not declared`);
  }
}

function describe(
  frame: Frame,
  origin: PcapngInterface,
  offset: number,
  capturedLength: number,
  wireLength: number,
): void {
  if (capturedLength > RecordLimit.CapturedBytes || wireLength > RecordLimit.WireBytes) {
    throw absurdLength(capturedLength, wireLength);
  }
  frame.offset = offset;
  frame.capturedLength = capturedLength;
  frame.wireLength = wireLength > capturedLength ? wireLength : capturedLength;
  frame.linkType = origin.linkType;
  frame.fcsLength = origin.fcsLength;
  frame.direction = Direction.In;
}
