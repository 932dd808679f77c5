import { Time } from '../common/time';
import { IpProtocol } from '../decode/numbers';
import type { Packet } from '../decode/packet';

const enum Limit {
  SetBits = 11,
  /** A copy later than this was sent again, not mirrored twice. */
  Window = 10 * Time.Millisecond,
  ComparedPayload = 128,
}

function mix(hash: number, word: number): number {
  const mixed = Math.imul(hash ^ word, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

/** Spots the second copy of a packet, as a mirror port makes when it sees both ingress and egress. */
export class Duplicates {
  count = 0;
  /** Sets of two packets, the newer first, each as its signature and the low 32 bits of its time. */
  private readonly recent = new Int32Array(4 << Limit.SetBits);

  /** `sender` is any number that tells the packet's flow and direction from others. */
  check(sender: number, packet: Packet): boolean {
    // Only what a router leaves alone: no TTL, IP checksum, MAC address or VLAN.
    let signature = mix(mix(mix(0, sender), (packet.ipId << 16) | packet.checksum), packet.payloadLength);
    if (packet.ipProtocol === IpProtocol.Tcp) {
      signature = mix(mix(signature, packet.sequence), packet.acknowledgement);
      signature = mix(signature, (packet.window << 8) | packet.tcpFlags);
    } else {
      const last = Math.min(packet.payloadEnd, packet.payloadStart + Limit.ComparedPayload) - 4;
      for (let at = packet.payloadStart; at <= last; at += 4)
        signature = mix(signature, packet.view.getInt32(at));
    }
    const { recent } = this;
    const at = (signature >>> (32 - Limit.SetBits)) << 2;
    const time = packet.time | 0;
    const known = recent[at] === signature ? at : at + 2;
    if (recent[known] === signature && Math.abs((time - recent[known + 1]) | 0) <= Limit.Window) {
      this.count++;
      return true;
    }
    recent[at + 2] = recent[at];
    recent[at + 3] = recent[at + 1];
    recent[at] = signature;
    recent[at + 1] = time;
    return false;
  }
}
