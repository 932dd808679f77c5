import { Frame, type FrameSink } from '../frame';
import type { ByteInput } from '../input/byte-input';
import { isPcap, Pcap, PcapParser, readPcapHeader } from './pcap';
import { isPcapng, PcapngParser } from './pcapng';
import { FormatError, parseBatch, RecordLimit, type RecordParser } from './record-parser';

const MAGIC_BYTES = 4;
/** Room before each chunk for the unfinished record of the chunk before. */
const HEADROOM = RecordLimit.RecordBytes;

const OTHER_COMPRESSION: Readonly<Record<string, string>> = {
  '04224d18': 'lz4',
  '425a68': 'bzip2',
};

/** The input as a whole is something else than a capture. */
export class NotACaptureError extends FormatError {}

function notACapture(head: Buffer): NotACaptureError {
  if (head.length === 0) return new NotACaptureError('is empty');
  const magic = head.toString('hex', 0, MAGIC_BYTES);
  const tool = Object.entries(OTHER_COMPRESSION).find(([prefix]) => magic.startsWith(prefix))?.[1];
  return new NotACaptureError(
    tool
      ? `is compressed with ${tool}; pipe it in through "${tool} -dc" and give - as the file`
      : 'is not a pcap or pcapng capture',
  );
}

/** Turns streams of pcap or pcapng bytes into frames, one chunk per turn of the event loop. */
export class CaptureReader {
  readonly frame = new Frame();
  private parser: RecordParser | undefined;
  private readonly buffer: Buffer;

  constructor(
    private readonly chunkBytes: number,
    private readonly onDrops?: (frames: number) => void,
    private readonly onKeyLogFault?: (fault: string) => void,
  ) {
    this.buffer = Buffer.allocUnsafeSlow(HEADROOM + chunkBytes);
    this.frame.use(this.buffer);
  }

  /** Whether the latest input began with a capture's file header. */
  get recognised(): boolean {
    return this.parser !== undefined;
  }

  /** How many frames the latest input has yielded. */
  get frames(): number {
    return this.parser?.frames ?? 0;
  }

  /** Reads to the end of `input`, and tells whether that end falls between two records. */
  async read(input: ByteInput, sink: FrameSink): Promise<boolean> {
    this.parser = undefined;
    const { buffer, chunkBytes } = this;
    let start: number = HEADROOM;
    try {
      for (let length; (length = await input.read(buffer, HEADROOM, chunkBytes)) > 0;) {
        const end = HEADROOM + length;
        const next = this.parse(start, end, sink);
        start = HEADROOM - (end - next);
        if (next < end) buffer.copyWithin(start, next, end);
      }
    } finally {
      await input.close();
    }
    if (!this.parser) throw this.whyUnrecognised(buffer.subarray(start, HEADROOM));
    return start === HEADROOM;
  }

  private parse(start: number, end: number, sink: FrameSink): number {
    const { frame } = this;
    if (this.parser) return parseBatch(this.parser, frame, start, end, sink);
    if (end - start < Pcap.FileHeaderBytes) return start;
    if (isPcapng(frame.view, start)) {
      this.parser = new PcapngParser(this.onDrops, this.onKeyLogFault);
      return this.parse(start, end, sink);
    }
    if (!isPcap(frame.view, start)) throw notACapture(frame.bytes.subarray(start, end));
    this.parser = new PcapParser(readPcapHeader(frame.view, start));
    return this.parse(start + Pcap.FileHeaderBytes, end, sink);
  }

  private whyUnrecognised(head: Buffer): NotACaptureError {
    const view = new DataView(head.buffer, head.byteOffset, head.length);
    const startsWell = head.length >= MAGIC_BYTES && (isPcap(view, 0) || isPcapng(view, 0));
    return startsWell ? new NotACaptureError('is cut off inside its file header') : notACapture(head);
  }
}
