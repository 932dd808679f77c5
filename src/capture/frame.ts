import { NO_BYTES, NO_VIEW } from '../util/no-bytes';
import type { TlsSecret } from '../util/tls-secret';

/** LINKTYPE_ values from the tcpdump.org registry. */
export const enum LinkType {
  Null = 0,
  Ethernet = 1,
  Ppp = 9,
  /** Raw IP as most systems once wrote it. */
  LegacyRaw = 12,
  /** Raw IP as OpenBSD once wrote it. */
  LegacyRawOpenBsd = 14,
  PppHdlc = 50,
  PppEther = 51,
  Raw = 101,
  CiscoHdlc = 104,
  Ieee80211 = 105,
  Loop = 108,
  LinuxSll = 113,
  Radiotap = 127,
  Ppi = 192,
  Ipv4 = 228,
  Ipv6 = 229,
  Nflog = 239,
  Pktap = 258,
  LinuxSll2 = 276,
}

export const enum Direction {
  In = 0,
  Out = 1,
}

/** One captured frame. A source reuses the object and its bytes once the sink returns. */
export class Frame {
  bytes: Buffer = NO_BYTES;
  /** The same bytes, at the same offsets. */
  view: DataView = NO_VIEW;
  offset = 0;
  capturedLength = 0;
  wireLength = 0;
  /** Whole seconds since 1970. */
  seconds = 0;
  nanoseconds = 0;
  linkType: number = LinkType.Ethernet;
  /** What the capture itself says. The decoder also reads a cooked header's direction. */
  direction: Direction = Direction.In;
  /** How many bytes of frame check sequence the capture declares that `wireLength` includes. */
  fcsLength = 0;

  /** Points at another buffer. It allocates, so call it per batch and not per frame. */
  use(bytes: Buffer): void {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }
}

export interface FrameSink {
  frame(frame: Frame): void;
  /** A live source has delivered every frame up to this time, so the clock may advance without one. */
  idle(seconds: number, nanoseconds: number): void;
  /** From a file's decryption secrets block. */
  secret?(secret: TlsSecret): void;
  /** Between these two, the bytes of every frame stay as they are, so the sink may put off its work. */
  beginBatch?(): void;
  endBatch?(): void;
}
