import { IcmpType, IpProtocol } from '../decode/numbers';
import { Address } from '../util/address';
import type { ProtocolContext } from './framework/context';
import type { Datagram } from './framework/datagram';
import { type DatagramParser, type Protocol, Classification } from './framework/protocol';
import { RequestIndex } from './framework/request-index';

const HEADER_LENGTH = 8;

/** Pairs echoes by their sequence number. The identifier is part of the flow. */
class IcmpMessages implements DatagramParser {
  private readonly echoes: RequestIndex<number>;
  private readonly address = new Address();

  constructor(context: ProtocolContext) {
    this.echoes = new RequestIndex(context.transactions);
  }

  recognise(): Classification {
    return Classification.FromEither;
  }

  message(datagram: Datagram): void {
    const { chunk } = datagram;
    const { bytes, start } = chunk;
    if (chunk.end - start < HEADER_LENGTH) return;
    const v6 = datagram.ipProtocol === IpProtocol.Icmpv6;
    const sequence = (bytes[start + 6] << 8) | bytes[start + 7];
    if (bytes[start] === (v6 ? IcmpType.EchoRequestV6 : IcmpType.EchoRequest)) {
      // The members of a group answer from their own addresses, if at all.
      if (datagram.destination(this.address).isGroup) return;
      const echo = this.echoes.request(datagram.keyOf(sequence, true), datagram.session(), chunk);
      if (echo) echo.operation = 'echo';
    } else if (bytes[start] === (v6 ? IcmpType.EchoReplyV6 : IcmpType.EchoReply)) {
      const echo = this.echoes.find(datagram.keyOf(sequence, false));
      if (!echo) return datagram.anomaly('orphan_response');
      echo.addResponse(chunk);
      echo.finish();
    }
  }
}

/** ICMP and ICMPv6. */
export const icmp: Protocol = {
  name: 'icmp',
  datagrams: {
    ipProtocols: [IpProtocol.Icmp, IpProtocol.Icmpv6],
    open: (context) => new IcmpMessages(context),
  },
};
