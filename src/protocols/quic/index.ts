import type { ProtocolContext } from '../framework/context';
import type { Datagram } from '../framework/datagram';
import { type DatagramParser, type Protocol, Classification } from '../framework/protocol';
import { QuicConnection } from './connection';
import { PacketType, packetTypeOf, Quic } from './packets';

class QuicDatagrams implements DatagramParser {
  /** By flow, so the flow table bounds it. */
  private readonly connections = new Map<number, QuicConnection>();

  constructor(private readonly context: ProtocolContext) {}

  recognise(datagram: Datagram, hinted: boolean): Classification {
    const { bytes, start, end, cutLength } = datagram.chunk;
    const kind = packetTypeOf(bytes, start, end);
    if (kind === PacketType.Unknown || !(bytes[start] & Quic.FixedBit)) return Classification.No;
    if (hinted) return Classification.FromEither;
    const opens = kind === PacketType.Initial && end - start + cutLength >= Quic.ShortestOpening;
    return opens ? Classification.FromClient : Classification.No;
  }

  message(datagram: Datagram): void {
    const { bytes, start, end, time, fromClient } = datagram.chunk;
    if (start === end) return;
    let connection = this.connections.get(datagram.flowSerial);
    if (
      fromClient &&
      packetTypeOf(bytes, start, end) === PacketType.Initial &&
      (connection?.isOver(time) ?? true)
    ) {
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
