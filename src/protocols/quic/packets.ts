// What QUIC's headers show in the clear (RFC 9000 §17).

export const enum Quic {
  LongHeader = 0x80,
  FixedBit = 0x40,
  Version1 = 1,
  Version2 = 0x6b3343cf,
  /** The first three bytes of every IETF draft's version. */
  Draft = 0xff0000,
  LongestConnectionId = 20,
  /** A client pads the datagrams that hold an Initial packet to this (RFC 9000 §14.1). */
  ShortestOpening = 1200,
}

export const enum PacketType {
  Initial,
  EarlyData,
  Handshake,
  Retry,
  Unknown,
}

/** The kind of the long-header packet at `at`. */
export function packetTypeOf(bytes: Buffer, at: number, end: number): PacketType {
  if (end - at < 7 || !(bytes[at] & Quic.LongHeader) || bytes[at + 5] > Quic.LongestConnectionId)
    return PacketType.Unknown;
  const version = bytes.readUInt32BE(at + 1);
  const type = (bytes[at] >> 4) & 3;
  // RFC 9369 §3.2: version 2 numbers the kinds one higher.
  if (version === Quic.Version2) return (type + 3) & 3;
  return version === Quic.Version1 || version >>> 8 === Quic.Draft ? type : PacketType.Unknown;
}

/** Passes over a variable-length integer and as many bytes as it says. */
function skipCounted(bytes: Buffer, start: number, end: number): number {
  if (start >= end) return end;
  const last = start + (1 << (bytes[start] >> 6));
  if (last > end) return end;
  let length = bytes[start] & 0x3f;
  for (let at = start + 1; at < last; at++) length = length * 256 + bytes[at];
  return last + length;
}

/** Where the next packet of the same datagram starts. */
export function packetEnd(bytes: Buffer, start: number, end: number, kind: PacketType): number {
  const sourceId = start + 6 + bytes[start + 5];
  if (sourceId >= end) return end;
  const rest = sourceId + 1 + bytes[sourceId];
  return skipCounted(bytes, kind === PacketType.Initial ? skipCounted(bytes, rest, end) : rest, end);
}

/** The length of the connection ID that the sender of a long-header packet wants its peer to use. */
export function sourceIdLength(bytes: Buffer, start: number, end: number): number {
  const at = start + 6 + bytes[start + 5];
  return at < end ? Math.min(bytes[at], Quic.LongestConnectionId) : Quic.LongestConnectionId;
}
