import type { ProtocolContext } from '../core/context';
import type { Datagram } from '../core/datagram';
import { type DatagramParser, Verdict } from '../core/protocol';
import { RequestIndex } from '../core/request-index';
import {
  describeResponse,
  Dns,
  idOf,
  isHeader,
  isOrdinaryMessage,
  isResponse,
  isServerError,
  queryTypeOf,
} from './message';

/** NetBIOS names, mDNS and LLMNR borrow the format, but are asked of everyone and answered by anyone. */
const LOOKALIKE_PORTS: readonly number[] = [137, 5353, 5355];

export class DnsDatagrams implements DatagramParser {
  private readonly queries: RequestIndex<number>;

  constructor(context: ProtocolContext) {
    this.queries = new RequestIndex(context.ledger);
  }

  recognise(datagram: Datagram, hinted: boolean): Verdict {
    const { bytes, start, end } = datagram.chunk;
    if (end - start < Dns.HeaderLength || !isHeader(bytes, start)) return Verdict.No;
    if (!hinted) {
      const ports = [datagram.sourcePort, datagram.destinationPort];
      if (ports.some((port) => LOOKALIKE_PORTS.includes(port))) return Verdict.No;
      if (!isOrdinaryMessage(bytes, start, end)) return Verdict.No;
    }
    return isResponse(bytes, start) ? Verdict.FromServer : Verdict.FromClient;
  }

  message(datagram: Datagram): void {
    const { chunk } = datagram;
    const { bytes, start, end } = chunk;
    if (end - start < Dns.HeaderLength || !isHeader(bytes, start)) return datagram.anomaly('malformed');
    const isQuery = !isResponse(bytes, start);
    const key = datagram.keyOf(idOf(bytes, start), isQuery);
    if (isQuery) {
      const query = this.queries.request(key, datagram.session(), chunk);
      if (query) query.operation = queryTypeOf(bytes, start, end);
      return;
    }
    const transaction = this.queries.find(key);
    if (!transaction) return datagram.anomaly('orphan_response');
    describeResponse(transaction, bytes, start, end, chunk.time);
    transaction.addResponse(chunk);
    transaction.finish(isServerError(transaction));
  }
}
