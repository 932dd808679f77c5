import { MULTIPLIERS } from '../common/hash';
import { Time } from '../common/time';
import { IpProtocol } from '../decode/numbers';
import { Mirror, type Packet } from '../decode/packet';

const enum Limit {
  SetBits = 11,
  /** In place of a mirror's window, for a datagram that may well be the next of a series of identical exchanges. */
  ExchangeWindow = 1 * Time.Millisecond,
  /** IPv6 has no id, many stacks leave it at 0, and tools that craft packets at 1. */
  HighestFixedId = 1,
  ComparedPayload = 128,
}

const [K0, K1, K2, K3, K4, K5] = MULTIPLIERS;

function payloadSum({ view, payloadStart, payloadEnd, checksum }: Packet): number {
  // The checksum stands for the rest, if the sender filled it in.
  const last = (checksum === 0 ? payloadEnd : Math.min(payloadEnd, payloadStart + Limit.ComparedPayload)) - 4;
  let sum = last >= payloadStart ? Math.imul(view.getInt32(last), K3) : 0;
  for (let at = payloadStart; at < last; at += 4) sum = Math.imul(sum ^ (sum >>> 15) ^ view.getInt32(at), K0);
  return sum;
}

/** Spots the second copy of a packet, as a mirror port makes when it sees both ingress and egress. */
export class Duplicates {
  count = 0;
  /** Sets of two packets, the newer first, each as its signature and the low 32 bits of its time. */
  private readonly recent = new Int32Array(4 << Limit.SetBits);

  /**
   * `sender` is any number that tells the packet's flow and direction from others. `takesTurn` marks a
   * datagram that follows one from its peer, whereas a copy is made before the peer can reply.
   */
  check(sender: number, packet: Packet, takesTurn: boolean): boolean {
    // Only what a router leaves alone: no TTL, IP checksum, MAC address or VLAN.
    const common =
      Math.imul(sender + 1, K0) +
      Math.imul(packet.checksum, K1) +
      Math.imul(packet.ipId + (packet.payloadLength << 16), K2);
    const content =
      packet.ipProtocol === IpProtocol.Tcp
        ? (Math.imul(packet.sequence, K3) +
            Math.imul(packet.acknowledgement, K4) +
            Math.imul((packet.window << 8) | packet.tcpFlags, K5)) |
          0
        : payloadSum(packet);
    const signature = (common + content) | 0;
    const { recent } = this;
    const at = (signature >>> (32 - Limit.SetBits)) << 2;
    const time = packet.time | 0;
    const known = recent[at] === signature ? at : at + 2;
    if (recent[known] === signature) {
      const window =
        takesTurn && packet.ipId >>> 0 <= Limit.HighestFixedId ? Limit.ExchangeWindow : Mirror.Window;
      if (Math.abs((time - recent[known + 1]) | 0) <= window) {
        this.count++;
        return true;
      }
    }
    recent[at + 2] = recent[at];
    recent[at + 3] = recent[at + 1];
    recent[at] = signature;
    recent[at + 1] = time;
    return false;
  }
}
