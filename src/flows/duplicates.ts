import { TcpFlag } from '../decode/numbers';
import { hasOwnId, Mirror, type Packet, Transport } from '../decode/packet';
import { LinkFlag } from '../decode/tags';
import { MULTIPLIERS } from '../store/hash';
import { type Micros, Time } from '../util/time';

const SET_BITS = 11;
/** In place of a mirror's window, for a datagram that may well be the next of a series of identical exchanges. */
const EXCHANGE_WINDOW = 1 * Time.Millisecond;
const COMPARED_PAYLOAD_BYTES = 128;

const [K0, K1, K2, K3, K4, K5] = MULTIPLIERS;

function payloadSum({ view, payloadStart, payloadEnd, checksum }: Packet): number {
  // The checksum stands for the rest, if the sender filled it in.
  const last =
    (checksum === 0 ? payloadEnd : Math.min(payloadEnd, payloadStart + COMPARED_PAYLOAD_BYTES)) - 4;
  let sum = last >= payloadStart ? Math.imul(view.getInt32(last), K3) : 0;
  for (let at = payloadStart; at < last; at += 4) sum = Math.imul(sum ^ (sum >>> 15) ^ view.getInt32(at), K0);
  return sum;
}

/** Only what a router leaves alone: no TTL, IP checksum, MAC address or VLAN. */
function headerSum(flow: number, { side, checksum, ipId, payloadLength }: Packet): number {
  const sender = Math.imul((((flow << 1) | side) + 1) | 0, K0);
  return (sender + Math.imul(checksum, K1) + Math.imul((ipId + (payloadLength << 16)) | 0, K2)) | 0;
}

/**
 * Whether a second packet that looks the same shows copying. Without an IP id, a burst of resets looks so too, and
 * so does whatever a host sends twice before its card has filled in the checksum.
 */
function isEvidence(packet: Packet): boolean {
  const isReset = packet.transport === Transport.Tcp && (packet.tcpFlags & TcpFlag.Rst) !== 0;
  return hasOwnId(packet) || !(isReset || packet.tags & LinkFlag.Cooked);
}

/** Spots the second copy of a packet, as a mirror port makes when it sees both ingress and egress. */
export class Duplicates {
  count = 0;
  /** Sets of two packets, the newer first, each as its signature and the low 32 bits of its time. */
  private readonly recent = new Int32Array(4 << SET_BITS);

  checkSegment(flow: number, packet: Packet): boolean {
    const { sequence, acknowledgement, window, tcpFlags } = packet;
    const content =
      Math.imul(sequence, K3) + Math.imul(acknowledgement, K4) + Math.imul((window << 8) | tcpFlags, K5);
    if (!this.check((headerSum(flow, packet) + content) | 0, packet.time | 0, Mirror.Window)) return false;
    this.count += +isEvidence(packet);
    return true;
  }

  /** `takesTurn` marks a datagram that follows one from its peer, whereas a copy is made before the peer can reply. */
  checkDatagram(flow: number, packet: Packet, takesTurn: boolean): boolean {
    const window = takesTurn && !hasOwnId(packet) ? EXCHANGE_WINDOW : Mirror.Window;
    if (!this.check((headerSum(flow, packet) + payloadSum(packet)) | 0, packet.time | 0, window))
      return false;
    this.count += +isEvidence(packet);
    return true;
  }

  private check(signature: number, time: number, window: Micros): boolean {
    const { recent } = this;
    const at = (signature >>> (32 - SET_BITS)) << 2;
    const newer = recent[at];
    if (newer === signature || recent[at + 2] === signature) {
      const seenAt = recent[newer === signature ? at + 1 : at + 3];
      if (Math.abs((time - seenAt) | 0) <= window) return true;
    }
    recent[at + 2] = newer;
    recent[at + 3] = recent[at + 1];
    recent[at] = signature;
    recent[at + 1] = time;
    return false;
  }
}
