import { type Data, u16, zeros } from './bytes';
import { Conversation } from './conversation';
import { IpProtocol, splitEthernet } from './layers';
import type { Packet, Side } from './packet';

const ECHO_PAYLOAD = Buffer.alloc(56, 'echo');
const QUOTED_BYTES = 520;

/** ICMP, or ICMPv6 between IPv6 hosts. The client's port serves as the echo identifier. */
export class IcmpExchange extends Conversation {
  private sequence = 0;

  echo(sequence: number = this.sequence + 1): this {
    this.sequence = sequence;
    return this.message('client', this.isV4 ? 8 : 128, 0, ...this.echoBody(sequence));
  }

  /** Answers the last echo request, or the one given. */
  echoReply(sequence: number = this.sequence): this {
    return this.message('server', this.isV4 ? 0 : 129, 0, ...this.echoBody(sequence));
  }

  /** The server's "port unreachable", which quotes a packet. */
  unreachable(about: Packet): this {
    const quote = splitEthernet(about.bytes).payload.subarray(0, QUOTED_BYTES);
    return this.message('server', this.isV4 ? 3 : 1, this.isV4 ? 3 : 4, zeros(4), quote);
  }

  message(from: Side, type: number, code: number, ...body: Data[]): this {
    return this.emit(from, this.isV4 ? IpProtocol.Icmp : IpProtocol.Icmpv6, [[type, code, 0, 0], ...body]);
  }

  private get isV4(): boolean {
    return this.ends.client.isV4;
  }

  private echoBody(sequence: number): Data[] {
    return [u16(this.ends.clientPort), u16(sequence), ECHO_PAYLOAD];
  }
}
