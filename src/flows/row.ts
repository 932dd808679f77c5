// The layout of one flow's row. A flow has two sides, 0 and 1, ordered by address and port.

import { FlowLimit } from '../config/sections/flows';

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
  /** The largest TCP segment that the path carries, options included. 0 until it is known. */
  SegmentSize = 15,
  LastSeenFloat = 16,
  OpenedAtFloat = 18,
  DirtySinceFloat = 20,
  /** No time before this is added to the running sums again. */
  ExplainedUntilFloat = 22,
  /** The running sums of `WaitSums`. */
  RoundTripWaits = 24,
  TransitWaits = 25,
  LossWaits = 26,
  Segments = 27,
  ResentSegments = 28,
  FirstSide = 30,
  SideLength = 32,
  Stride = FirstSide + 2 * SideLength,
}

/** Offsets from the start of a side. They describe what that side sends. A float takes two words. */
export const enum SideWord {
  Macs0,
  Macs1,
  Macs2,
  /** The VLAN, DSCP and more, as a packet has them. 0 until the side has sent something. */
  Tags,
  /** Frames and octets since the flow was last flushed. */
  Frames,
  Flags,
  OctetsFloat,
  /** The sequence number that the stream's reader gets next. */
  Next = 8,
  /** The end of the highest segment seen. */
  Highest,
  /** The highest acknowledgement from the other side. */
  Acknowledged,
  InitialSequence,
  // `TcpSender` says what the rest mean.
  Resends,
  WindowScale,
  ClosedWindowWaits,
  Timestamp,
  Window,
  ExplainedAtSend,
  SentAtFloat = 18,
  ResentAtFloat = 20,
  WaitingSinceFloat = 22,
  TimestampAtFloat = 24,
  RoundTripFloat = 26,
  PeriodRoundTripFloat = 28,
  PeriodStartFloat = 30,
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

export const enum SideFlag {
  Seen = 1,
  Syn = 2,
  Fin = 4,
  /** `Next` comes from this side's own SYN or data. */
  Anchored = 8,
  /** `Acknowledged` holds a value, and so does `Next`. */
  Acknowledged = 16,
  /** It has sent a SYN, a FIN or data, so `sentAt` holds. */
  HasSent = 1 << 5,
  /** Its last segment was full, so only the network or the receiver's window held back the next. */
  HasMoreToSend = 1 << 6,
  /** That segment had PSH set, so it may have been a message's last all the same. */
  Pushed = 1 << 7,
  /** Its first unacknowledged segment passed the probe at `waitingSince`. */
  IsTimingFirstSegment = 1 << 8,
  /** One of its bare ACKs had a sequence number past all that the probe has seen of it. */
  IsAhead = 1 << 9,
  /** Its peer has acknowledged up to a hole in its stream, and no further. */
  HoleConfirmed = 1 << 10,
  /** The latest acknowledgement that it got was surely late. */
  WasAcknowledgedLate = 1 << 11,
  /** It has acknowledged data with a segment that had none. */
  SendsBareAcks = 1 << 12,
  WindowClosed = 1 << 13,
  /** The options of its SYN were captured, so `windowScale` holds. */
  OptionsSeen = 1 << 14,
  HasTimestamp = 1 << 15,
  /** `timestamp` first passed the probe at `timestampAt`, and has not been echoed. */
  AwaitsEcho = 1 << 16,
  /** Two bits hold the `Certainty` of its round trip. */
  CertaintyShift = 17,
  /** Four bits count its round-trip samples, until one is a measurement. */
  SamplesShift = 19,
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
