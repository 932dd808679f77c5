// The layout of one flow's row. A flow has two sides, 0 and 1, ordered by address and port.

import { FlowLimit } from '../config/sections/flows';
import { Part } from '../records/account';

export type Side = 0 | 1;

export function otherSide(side: Side): Side {
  return (side ^ 1) as Side;
}

/** Offsets of 32-bit words from the start of the row. */
export const enum Word {
  /** Side 0's address, then side 1's. A flow without IP has its MAC addresses here instead. */
  Addresses = 0,
  /** Side 0's port in the high half. A flow without IP has its EtherType. */
  Ports = 8,
  /** The IP version in the second byte, the IP protocol in the first. */
  Protocol = 9,
  KeyLength = 10,
  Flags = 10,
  /** Tells apart the flows that use one slot in turn. */
  Serial = 11,
  Application = 12,
  /** Free for whoever reads the payload. */
  Parser = 13,
  /** How many packets the source had tracked when this flow had its last. It wraps. */
  LastPacket = 14,
  SegmentSize = 15,
  LastSeenFloat = 16,
  OpenedAtFloat = 18,
  DirtySinceFloat = 20,
  // `TcpConnection` says what the rest mean.
  AttributedUntilFloat = 22,
  Segments = 24,
  ResentSegments = 25,
  TotalWaits = 26,
  /** Plus a Part. */
  FirstWait = 27,
  /** Even, as a side holds doubles. */
  FirstSide = (FirstWait + Part.Count + 1) & ~1,
  SideLength = 30,
  Stride = FirstSide + 2 * SideLength,
}

/** Offsets from the start of a side. They describe what that side sends. A float takes two words. */
export const enum SideWord {
  Macs0,
  Macs1,
  Macs2,
  /** The VLAN, DSCP and more, as a packet has them. 0 until the side has sent something. */
  Tags,
  /** Octets and frames since the flow was last flushed. */
  OctetsFloat,
  Frames = 6,
  /** The rest belongs to `TcpEndpoint`. */
  FirstTcpWord,
}

export const enum FlowFlag {
  /** Set when side 1 is the client. */
  ClientIsSideOne = 1,
  Dirty = 2,
  /** A SYN has been seen, so the roles are no guess. */
  Handshake = 4,
  /** Something other than a SYN has been seen. */
  Established = 8,
  Closed = 16,
  /** The SYN has been reported as unanswered. */
  Unanswered = 32,
  /** Segments or acknowledgements are waiting for a hole to fill. */
  Stalled = 64,
  /** Kept for datagrams only. */
  SideOneSpokeLast = 128,
  /** The SYN has been reported as refused. The flow is closed too. */
  Refused = 256,
}

const enum Flows {
  /** It changes no slot, but tells the compiler that no index can overflow. */
  Mask = FlowLimit.Most - 1,
}

/** The index of a flow's row in the table's `ints`. */
export function rowAt(flow: number): number {
  return (flow & Flows.Mask) * Word.Stride;
}

export function sideAt(flow: number, side: number): number {
  return (flow & Flows.Mask) * Word.Stride + (side & 1) * Word.SideLength + Word.FirstSide;
}
