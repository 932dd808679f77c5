import { hashWords } from '../store/hash';
import type { TableUsage } from '../store/table-usage';
import { type Micros, Time } from '../util/time';
import { followIpProtocol } from './ip';
import { type JoinedDatagram, JoinedDatagrams } from './joined-datagrams';
import { Layer } from './layer';
import { Packet } from './packet';

const TIMEOUT: Micros = 30 * Time.Second;
const MAX_DATAGRAM_LENGTH = 65_535;
const MAX_PIECES = 256;
const MAX_COPIES_PER_PIECE = 8;
/** What the bookkeeping costs beside the bytes, so that tiny fragments are bounded too. */
const DATAGRAM_COST = 1024;
const PIECE_COST = 256;
const KEY_WORDS = 10;

interface Piece {
  readonly start: number;
  readonly end: number;
  /** Shorter than the piece if the snap length cut it. */
  readonly bytes: Uint8Array;
}

interface PartialDatagram {
  readonly key: Int32Array;
  /** The first fragment's headers, with the frames and octets of all of them. */
  readonly summary: Packet;
  /** Ordered by start. */
  readonly pieces: Piece[];
  length: number;
  cost: number;
}

function summarise(packet: Packet): Packet {
  const summary = new Packet();
  const { time, tags, macs0, macs1, macs2, ipVersion, ipProtocol } = packet;
  Object.assign(summary.source, packet.source);
  Object.assign(summary.destination, packet.destination);
  return Object.assign(summary, { time, tags, macs0, macs1, macs2, ipVersion, ipProtocol });
}

function isWhole({ pieces, length }: PartialDatagram): boolean {
  let covered = 0;
  for (const piece of pieces) if (piece.start <= covered) covered = Math.max(covered, piece.end);
  return covered >= length;
}

function join({ key, pieces, length, summary }: PartialDatagram, time: Micros): JoinedDatagram {
  const bytes = Buffer.allocUnsafe(length);
  let captured = 0;
  for (const piece of pieces) {
    if (piece.start > captured || piece.start >= length) break;
    const end = Math.min(length, piece.start + piece.bytes.length);
    if (end > captured) bytes.set(piece.bytes.subarray(captured - piece.start, end - piece.start), captured);
    captured = Math.max(captured, end);
  }
  const copiesLeft = pieces.length * MAX_COPIES_PER_PIECE;
  return { key, time, ipProtocol: summary.ipProtocol, bytes, captured, copiesLeft };
}

function continueWith({ bytes, captured, ipProtocol }: JoinedDatagram, packet: Packet): Layer {
  packet.bytes = bytes;
  packet.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  packet.at = 0;
  packet.end = captured;
  packet.wireEnd = packet.hardEnd = bytes.length;
  packet.ipProtocol = ipProtocol;
  return followIpProtocol(packet);
}

/** Puts IPv4 and IPv6 fragments together again, within a budget of bytes. */
export class Reassembler implements TableUsage {
  readonly name = 'fragment_bytes';
  size = 0;
  evictions = 0;
  refusals = 0;
  /** By the hash of their key, oldest first. */
  private readonly partial = new Map<number, PartialDatagram>();
  private readonly joined = new JoinedDatagrams();
  private readonly key = new Int32Array(KEY_WORDS);

  /** `giveUp` gets what never became whole, since those frames were traffic all the same. */
  constructor(
    public capacity: number,
    private readonly giveUp: (summary: Packet) => void,
  ) {}

  /** Takes a fragment. If that completes its datagram, the packet goes on to decode the whole. */
  add(packet: Packet): Layer {
    const start = packet.fragmentOffset;
    const end = start + packet.wireEnd - packet.at;
    if (end <= start || end > MAX_DATAGRAM_LENGTH) return Layer.BadFragment;
    const hash = this.hashKey(packet);
    // A late copy stands for the whole datagram again: it counts for the same flow, which knows it for a copy.
    const original = this.partial.has(hash) ? undefined : this.joined.originalOf(packet, hash, this.key);
    if (original) return continueWith(original, packet);
    const datagram = this.partialFor(hash, packet);
    const { pieces, summary } = datagram;
    if (pieces.length >= MAX_PIECES) {
      this.refusals++;
      return Layer.BadFragment;
    }
    summary.frames += packet.frames;
    summary.octets += packet.octets;
    if (start === 0) summary.ipProtocol = packet.ipProtocol;
    if (!packet.moreFragments) datagram.length = end;
    if (!pieces.some((piece) => piece.start === start && piece.end === end)) {
      const bytes = new Uint8Array(packet.bytes.subarray(packet.at, packet.end));
      pieces.splice(pieces.findLastIndex((piece) => piece.start <= start) + 1, 0, { start, end, bytes });
      this.charge(datagram, bytes.length + PIECE_COST);
    }
    if (isWhole(datagram)) {
      this.release(hash, datagram);
      const whole = join(datagram, packet.time);
      this.joined.add(hash, whole);
      packet.frames = summary.frames;
      packet.octets = summary.octets;
      return continueWith(whole, packet);
    }
    if (this.size > this.capacity) this.makeRoom();
    return Layer.Held;
  }

  expire(now: Micros): void {
    for (const [hash, datagram] of this.partial) {
      if (datagram.summary.time + TIMEOUT > now) return;
      this.abandon(hash, datagram);
    }
  }

  private hashKey(packet: Packet): number {
    const { key } = this;
    packet.source.store(key, 0);
    packet.destination.store(key, 4);
    key[8] = packet.ipId;
    // RFC 8200 §4.5: unlike IPv4's, IPv6 fragments may differ in their next header.
    key[9] = packet.ipVersion === 4 ? packet.ipProtocol : -1;
    return hashWords(key, KEY_WORDS);
  }

  private partialFor(hash: number, packet: Packet): PartialDatagram {
    const known = this.partial.get(hash);
    if (known?.key.every((word, index) => word === this.key[index])) return known;
    if (known) this.abandon(hash, known);
    const datagram = {
      key: this.key.slice(),
      summary: summarise(packet),
      pieces: [],
      length: Infinity,
      cost: 0,
    };
    this.partial.set(hash, datagram);
    this.charge(datagram, DATAGRAM_COST);
    return datagram;
  }

  /** Frees an eighth at once: finding a Map's first entry gets slower with each one deleted. */
  private makeRoom(): void {
    for (const [hash, datagram] of this.partial) {
      if (this.size <= this.capacity * 0.875) return;
      this.evictions++;
      this.abandon(hash, datagram);
    }
  }

  private charge(datagram: PartialDatagram, cost: number): void {
    datagram.cost += cost;
    this.size += cost;
  }

  private release(hash: number, datagram: PartialDatagram): void {
    this.partial.delete(hash);
    this.size -= datagram.cost;
  }

  private abandon(hash: number, datagram: PartialDatagram): void {
    this.release(hash, datagram);
    this.giveUp(datagram.summary);
  }
}
