import type { ProtocolContext } from '../framework/context';
import type { Datagram } from '../framework/datagram';
import { type DatagramParser, type Protocol, Verdict } from '../framework/protocol';
import { QuicConnection } from './connection';
import { Kind, kindOf, Quic } from './packets';

class QuicDatagrams implements DatagramParser {
  /** By flow, so the flow table bounds it. */
  private readonly connections = new Map<number, QuicConnection>();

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
    if (start === end) return;
    let connection = this.connections.get(datagram.flowSerial);
    if (fromClient && kindOf(bytes, start, end) === Kind.Initial && (connection?.isOver(time) ?? true)) {
      connection?.close();
      this.connections.set(datagram.flowSerial, (connection = new QuicConnection(this.context, time)));
    }
    connection?.take(datagram);
  }

  closed(flowSerial: number): void {
    this.connections.get(flowSerial)?.close();
    this.connections.delete(flowSerial);
  }
}

/** QUIC versions 1 and 2. */
export const quic: Protocol = {
  name: 'quic',
  udp: [443],
  datagrams: { open: (context) => new QuicDatagrams(context) },
};
