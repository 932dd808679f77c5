import type { Chunk } from '../../flows/listener';
import type { ProtocolContext } from '../framework/context';
import type { Datagram } from '../framework/datagram';
import { type DatagramParser, Classification } from '../framework/protocol';
import { RequestIndex } from '../framework/request-index';
import type { Transaction } from '../framework/transaction';
import {
  describeResponse,
  Dns,
  idOf,
  isHeader,
  isOrdinaryMessage,
  isResponse,
  isServerError,
  queryTypeOf,
  questionDigest,
} from './message';

/** NetBIOS names, mDNS and LLMNR borrow the format, but are asked of everyone and answered by anyone. */
const LOOKALIKE_PORTS: readonly number[] = [137, 5353, 5355];

export class DnsDatagrams implements DatagramParser {
  private readonly queries: RequestIndex<number>;
  /** Queries whose id was in use for another question. They are few, and pair by both. */
  private readonly clashing: RequestIndex<string>;

  constructor(context: ProtocolContext) {
    this.queries = new RequestIndex(context.transactions);
    this.clashing = new RequestIndex(context.transactions);
  }

  recognise(datagram: Datagram, hinted: boolean): Classification {
    const { bytes, start, end } = datagram.chunk;
    if (end - start < Dns.HeaderLength || !isHeader(bytes, start)) return Classification.No;
    if (!hinted) {
      const ports = [datagram.sourcePort, datagram.destinationPort];
      if (ports.some((port) => LOOKALIKE_PORTS.includes(port))) return Classification.No;
      if (!isOrdinaryMessage(bytes, start, end)) return Classification.No;
    }
    return isResponse(bytes, start) ? Classification.FromServer : Classification.FromClient;
  }

  message(datagram: Datagram): void {
    const { chunk } = datagram;
    const { bytes, start, end } = chunk;
    if (end - start < Dns.HeaderLength || !isHeader(bytes, start)) return datagram.anomaly('malformed');
    const isQuery = !isResponse(bytes, start);
    const key = datagram.keyOf(idOf(bytes, start), isQuery);
    if (isQuery) return this.query(key, datagram);
    const transaction = this.findClashing(key, chunk) ?? this.queries.find(key);
    if (!transaction) return datagram.anomaly('orphan_response');
    describeResponse(transaction, bytes, start, end, chunk.time);
    transaction.addResponse(chunk);
    transaction.finish(isServerError(transaction));
  }

  private query(key: number, datagram: Datagram): void {
    const { chunk } = datagram;
    const { bytes, start, end } = chunk;
    const digest = questionDigest(bytes, start, end);
    const holder = this.queries.find(key);
    const query =
      (holder && holder.digest !== digest) || this.findClashing(key, chunk)
        ? this.clashing.request(`${key} ${digest}`, datagram.session(), chunk)
        : this.queries.request(key, datagram.session(), chunk);
    if (!query) return;
    query.digest = digest;
    query.operation = queryTypeOf(bytes, start, end);
  }

  private findClashing(key: number, { bytes, start, end }: Chunk): Transaction | undefined {
    if (this.clashing.size === 0) return undefined;
    return this.clashing.find(`${key} ${questionDigest(bytes, start, end)}`);
  }
}
