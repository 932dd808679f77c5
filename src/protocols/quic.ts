import type { Micros } from '../common/time';
import type { ProtocolContext } from './core/context';
import type { Datagram } from './core/datagram';
import { type DatagramParser, type Protocol, Verdict } from './core/protocol';

const enum Quic {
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

const enum Kind {
  Initial,
  EarlyData,
  Handshake,
  Retry,
  Unknown,
}

/** The kind of the long-header packet at `at`. */
function kindOf(bytes: Buffer, at: number, end: number): Kind {
  if (end - at < 7 || !(bytes[at] & Quic.LongHeader) || bytes[at + 5] > Quic.LongestConnectionId)
    return Kind.Unknown;
  const version = bytes.readUInt32BE(at + 1);
  const type = (bytes[at] >> 4) & 3;
  // RFC 9369 §3.2: version 2 numbers the kinds one higher.
  if (version === Quic.Version2) return (type + 3) & 3;
  return version === Quic.Version1 || version >>> 8 === Quic.Draft ? type : Kind.Unknown;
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
function packetEnd(bytes: Buffer, start: number, end: number, kind: Kind): number {
  const sourceId = start + 6 + bytes[start + 5];
  if (sourceId >= end) return end;
  const rest = sourceId + 1 + bytes[sourceId];
  return skipCounted(bytes, kind === Kind.Initial ? skipCounted(bytes, rest, end) : rest, end);
}

interface Opening {
  readonly started: Micros;
  /** Of the client's latest Handshake packet. */
  finished: Micros | undefined;
}

/**
 * Times handshakes, from the client's first Initial to its Finished. That is in the last Handshake
 * packet before the client's first short header, since the earlier ones only acknowledge.
 */
class QuicDatagrams implements DatagramParser {
  /** By flow, so the flow table bounds it. */
  private readonly openings = new Map<number, Opening>();

  constructor(private readonly context: ProtocolContext) {}

  recognise(datagram: Datagram, hinted: boolean): Verdict {
    const { bytes, start, end, cutLength } = datagram.chunk;
    const kind = kindOf(bytes, start, end);
    if (kind === Kind.Unknown || !(bytes[start] & Quic.FixedBit)) return Verdict.No;
    if (hinted) return Verdict.FromEither;
    const opens = kind === Kind.Initial && end - start + cutLength >= Quic.ShortestOpening;
    return opens ? Verdict.FromClient : Verdict.No;
  }

  message(datagram: Datagram): void {
    const { bytes, start, end, time, fromClient } = datagram.chunk;
    if (!fromClient || start === end) return;
    let opening = this.openings.get(datagram.flowSerial);
    if (!opening) {
      if (kindOf(bytes, start, end) !== Kind.Initial) return;
      this.openings.set(datagram.flowSerial, (opening = { started: time, finished: undefined }));
    }
    let at = start;
    for (let kind; (kind = kindOf(bytes, at, end)) < Kind.Retry; at = packetEnd(bytes, at, end, kind))
      if (kind === Kind.Handshake) opening.finished = time;
    // Zeros after the last packet are padding.
    const isShortHeader = at < end && !(bytes[at] & Quic.LongHeader) && (at === start || bytes[at] !== 0);
    if (!isShortHeader || opening.finished === undefined) return;
    this.openings.delete(datagram.flowSerial);
    const duration = opening.finished - opening.started;
    // With no time between them, this was a repeat of the client's last flight.
    if (duration > 0) this.context.observer.handshake(datagram.session(), duration);
  }

  closed(flowSerial: number): void {
    this.openings.delete(flowSerial);
  }
}

/** QUIC versions 1 and 2. */
export const quic: Protocol = {
  name: 'quic',
  udp: [443],
  datagrams: { open: (context) => new QuicDatagrams(context) },
};
