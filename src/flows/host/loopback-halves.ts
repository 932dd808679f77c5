import { TcpFlag } from '../../decode/numbers';
import { isBareSyn, isUdp, Packet, Transport } from '../../decode/packet';
import { LinkFlag } from '../../decode/tags';
import { finishHash, MULTIPLIERS } from '../../store/hash';
import { Slot } from '../../store/hash-rows';
import type { Address } from '../../util/address';
import type { FlowTable } from '../flow-table';
import { FlowFlag, otherSide, type Side, sideAt, SideWord, Word } from '../row';
import { distance } from '../tcp/sequence';
import type { Translations } from './translations';

/** A power of two. */
const BUCKETS = 16_384;
const MOST_FLOWS_SEARCHED = 8;
/** The bytes that may pass one way before the first packet comes back. */
const MOST_BYTES_IN_FLIGHT = 1 << 22;
const FIRST_USER_PORT = 1024;
const FIRST_EPHEMERAL_PORT = 32_768;

/** What is noted of a flow's first packet. */
const enum Note {
  Serial,
  /** The flow before it in its bucket. */
  Earlier,
  Side,
  /** What the first packet back must repeat: a sequence number, or a datagram's first bytes. */
  Token,
  Sequence,
  Stride,
}

const DNS_RESPONSE_BIT = 0x80;
const [MULTIPLIER] = MULTIPLIERS;

function isLoopbackAddress(address: Address): boolean {
  const { w0, w1, w2, w3 } = address;
  return address.isV4 ? w3 >>> 24 === 127 : w3 === 1 && (w0 | w1 | w2) === 0;
}

/** Linux shows its loopback interface as Ethernet whose addresses are all zero. */
export function isLoopback({ tags, macs0, macs1, macs2, destination }: Packet): boolean {
  if (tags & LinkFlag.HasMacs && (macs0 | macs1 | macs2) === 0) return true;
  return (tags & LinkFlag.Loopback) !== 0 || isLoopbackAddress(destination);
}

/** What would be a DNS message's id and its response bit. */
function dnsToken({ view, payloadStart, payloadEnd }: Packet): number {
  if (payloadEnd - payloadStart < 3) return -1;
  return (view.getUint16(payloadStart) << 8) | (view.getUint8(payloadStart + 2) & DNS_RESPONSE_BIT);
}

const bucketOf = (key: number): number => finishHash(Math.imul(key, MULTIPLIER)) & (BUCKETS - 1);
const keyOfEnd = ({ w3 }: Address, port: number): number => w3 ^ (port << 16);

/**
 * Loopback shows a packet after it was translated, so a request goes to the socket that it was redirected to,
 * and the reply comes from the address that the client asked for. This gives such a reply its request's flow.
 */
export class LoopbackHalves {
  /** The latest flow of each. TCP flows are filed by their token, and UDP flows by their sender. */
  private readonly buckets = new Int32Array(BUCKETS).fill(Slot.None);
  private readonly notes: Int32Array;
  /** Only its ends are used: those that a reply would have without translation. */
  private readonly reply = new Packet();

  constructor(
    private readonly table: FlowTable,
    private readonly translations: Translations,
  ) {
    this.notes = new Int32Array(table.capacity * Note.Stride);
  }

  opened(flow: number, packet: Packet): void {
    const { notes, buckets } = this;
    const isTcp = packet.transport === Transport.Tcp;
    if (!isTcp && !isUdp(packet)) return;
    const tcpToken = isBareSyn(packet) ? (packet.sequence + 1) | 0 : packet.acknowledgement;
    const bucket = bucketOf(isTcp ? tcpToken : keyOfEnd(packet.source, packet.sourcePort));
    const note = flow * Note.Stride;
    notes[note + Note.Serial] = this.table.get(flow, Word.Serial);
    notes[note + Note.Earlier] = buckets[bucket];
    notes[note + Note.Side] = packet.side;
    notes[note + Note.Token] = isTcp ? tcpToken : dnsToken(packet);
    notes[note + Note.Sequence] = packet.sequence;
    buckets[bucket] = flow;
  }

  /** For a packet that has no flow under its own ends. The flow whose ends it has been given, or Slot.None. */
  join(packet: Packet): number {
    const { table, translations } = this;
    if (isBareSyn(packet) || (packet.transport !== Transport.Tcp && !isUdp(packet))) return Slot.None;
    const mayBeKnown = packet.transport !== Transport.Tcp || !(packet.tcpFlags & TcpFlag.Syn);
    if (!(mayBeKnown && translations.apply(packet))) {
      const flow = this.findFirstHalf(packet);
      if (flow !== Slot.None) translations.learn(packet, this.loadReply(flow, packet));
      if (!translations.apply(packet)) return Slot.None;
    }
    table.identify(packet);
    return table.lookUp(packet);
  }

  /** The one unanswered flow that fits best. Where two fit alike, there is none. */
  private findFirstHalf(packet: Packet): number {
    const { notes } = this;
    const isTcp = packet.transport === Transport.Tcp;
    const key = isTcp ? tokenOfSegment(packet) : keyOfEnd(packet.destination, packet.destinationPort);
    let best: number = Slot.None;
    let bestFit = 0;
    let flow = this.buckets[bucketOf(key)];
    for (let left = MOST_FLOWS_SEARCHED; left > 0 && flow !== Slot.None; left--) {
      if (flow !== best && this.isUnanswered(flow, packet)) {
        const fit = isTcp ? +this.fitsSegment(flow, packet) : this.fitOfDatagram(flow, packet);
        if (fit >= bestFit) best = fit > bestFit ? flow : Slot.None;
        bestFit = Math.max(fit, bestFit);
      }
      flow = notes[flow * Note.Stride + Note.Earlier];
    }
    return best;
  }

  private isUnanswered(flow: number, { ipVersion, ipProtocol }: Packet): boolean {
    const { table, notes } = this;
    const note = flow * Note.Stride;
    if (!table.isLive(flow) || table.get(flow, Word.Serial) !== notes[note + Note.Serial]) return false;
    if (table.ipVersion(flow) !== ipVersion || table.ipProtocol(flow) !== ipProtocol) return false;
    return table.ints[sideAt(flow, notes[note + Note.Side] ^ 1) + SideWord.Tags] === 0;
  }

  private fitsSegment(flow: number, packet: Packet): boolean {
    const note = flow * Note.Stride;
    if (!(packet.tcpFlags & TcpFlag.Ack) || tokenOfSegment(packet) !== this.notes[note + Note.Token])
      return false;
    if (!this.table.is(flow, FlowFlag.Established)) return answersSyn(packet);
    const acknowledged = distance(this.notes[note + Note.Sequence], packet.acknowledgement);
    return !answersSyn(packet) && acknowledged >= 0 && acknowledged < MOST_BYTES_IN_FLIGHT;
  }

  /** 0 unless the datagram goes to the flow's sender, and there is a sign that it is a reply. More is better. */
  private fitOfDatagram(flow: number, packet: Packet): number {
    const {
      source: listener,
      sourcePort,
      destination: client,
      destinationPort,
    } = this.loadReply(flow, packet);
    if (destinationPort !== packet.destinationPort || !client.equals(packet.destination)) return 0;
    const token = this.notes[flow * Note.Stride + Note.Token];
    const answersQuery = !(token & DNS_RESPONSE_BIT) && token + DNS_RESPONSE_BIT === dnsToken(packet);
    // Left alone, a packet to a loopback address comes from one.
    const wasRedirected =
      isLoopbackAddress(listener) && !isLoopbackAddress(client) && !isLoopbackAddress(packet.source);
    // A service does not speak first to an ephemeral port.
    const isFromService =
      packet.sourcePort < FIRST_USER_PORT &&
      sourcePort >= FIRST_USER_PORT &&
      destinationPort >= FIRST_EPHEMERAL_PORT;
    const signs = +answersQuery + +wasRedirected + +isFromService;
    return signs === 0 ? 0 : signs + +listener.equals(packet.source);
  }

  private loadReply(flow: number, { ipVersion, ipProtocol }: Packet): Packet {
    const { table, reply } = this;
    const sender = this.notes[flow * Note.Stride + Note.Side] as Side;
    table.address(flow, otherSide(sender), reply.source);
    table.address(flow, sender, reply.destination);
    reply.ports = (table.port(flow, otherSide(sender)) << 16) | table.port(flow, sender);
    reply.ipVersion = ipVersion;
    reply.ipProtocol = ipProtocol;
    return reply;
  }
}

function answersSyn({ tcpFlags }: Packet): boolean {
  return (tcpFlags & (TcpFlag.Syn | TcpFlag.Rst)) !== 0;
}

/** In the middle of a connection, a segment starts where the other side's acknowledgements have got to. */
function tokenOfSegment(packet: Packet): number {
  return answersSyn(packet) ? packet.acknowledgement : packet.sequence;
}
