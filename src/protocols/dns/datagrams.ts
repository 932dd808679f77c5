import type { Chunk } from '../../flows/listener';
import type { ProtocolContext } from '../framework/context';
import type { Datagram } from '../framework/datagram';
import { type DatagramParser, Classification } from '../framework/protocol';
import { RequestIndex } from '../framework/request-index';
import type { Transaction } from '../framework/transaction';
import { AnswerReporter } from './answers';
import {
  describeResponse,
  Dns,
  idOf,
  isHeader,
  isOrdinaryMessage,
  isResponse,
  isServerError,
  queryTypeAt,
  questionDigest,
  questionName,
  typePosition,
} from './message';
import { Queries } from './queries';

/** NetBIOS names, mDNS and LLMNR borrow the format, but are asked of everyone and answered by anyone. */
const LOOKALIKE_PORTS: readonly number[] = [137, 5353, 5355];

export class DnsDatagrams implements DatagramParser {
  private readonly queries: Queries;
  /** Queries whose id was in use for another question. They are few, and pair by both. */
  private readonly clashing: RequestIndex<string>;
  private readonly answers: AnswerReporter;

  constructor(private readonly context: ProtocolContext) {
    this.answers = context.shared(AnswerReporter);
    this.queries = new Queries(context.transactions);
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
    this.answers.report(transaction, chunk, start, end);
    transaction.addResponse(chunk);
    transaction.finish(isServerError(transaction));
  }

  private query(key: number, datagram: Datagram): void {
    const { chunk } = datagram;
    const { bytes, start, end } = chunk;
    const type = typePosition(bytes, start, end);
    const digest = questionDigest(bytes, start, end, type);
    const holder = this.queries.find(key);
    const clashes = (holder && holder.digest !== digest) || this.findClashing(key, chunk);
    // The name's end and the type, as a client may ask for A and AAAA under one ID.
    const distinctAt = type < 0 ? undefined : type - start - 2;
    const query = clashes
      ? this.clashing.request(`${key} ${digest}`, datagram.session(), chunk, digest, distinctAt)
      : this.queries.request(key, datagram.session(), chunk, digest, distinctAt);
    if (!query) return;
    query.operation = queryTypeAt(bytes, type, end);
    if (clashes || this.context.needsEveryTarget) query.target = questionName(bytes, start, end);
    else this.queries.keepName(query, chunk, type);
  }

  private findClashing(key: number, { bytes, start, end }: Chunk): Transaction | undefined {
    if (this.clashing.size === 0) return undefined;
    return this.clashing.find(`${key} ${questionDigest(bytes, start, end)}`);
  }
}
