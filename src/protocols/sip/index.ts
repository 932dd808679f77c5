import type { ProtocolContext } from '../framework/context';
import type { Datagram } from '../framework/datagram';
import { type DatagramParser, type Protocol, Classification } from '../framework/protocol';
import { MediaDirectory } from '../rtp/directory';
import { SipExchanges } from './exchanges';
import { parseHead, recogniseMessage } from './message';
import { SipStream } from './stream';

class SipDatagrams implements DatagramParser {
  constructor(private readonly context: ProtocolContext) {}

  recognise({ chunk }: Datagram): Classification {
    return recogniseMessage(chunk);
  }

  message(datagram: Datagram): void {
    const { chunk } = datagram;
    // Phones keep their NAT bindings open with empty lines, or STUN.
    if (recogniseMessage(chunk) <= Classification.Undecided) return;
    const text = chunk.bytes.toString('latin1', chunk.start, chunk.end);
    const headEnd = text.search(/\r?\n\r?\n|$/);
    const head = parseHead(text.slice(0, headEnd));
    if (!head) return chunk.cutLength > 0 ? undefined : datagram.anomaly('malformed');
    this.context.shared(MediaDirectory).announce(text.slice(headEnd));
    const exchanges = this.context.shared(SipExchanges);
    if (head.code > 0) exchanges.response(head, chunk);
    else exchanges.request(head, datagram.session(), chunk);
  }
}

export const sip: Protocol = {
  name: 'sip',
  tcp: [5060],
  udp: [5060],
  tlsPorts: [5061],
  isMainlyUdp: true,
  stream: { recognise: recogniseMessage, open: (connection) => new SipStream(connection) },
  datagrams: { open: (context) => new SipDatagrams(context) },
};
