import { Outcome } from '../../records/outcome';
import type { ProtocolContext } from '../framework/context';
import type { Datagram } from '../framework/datagram';
import { Classification, type DatagramParser, type Protocol } from '../framework/protocol';
import { RequestIndex } from '../framework/request-index';
import type { Transaction } from '../framework/transaction';
import type { Exchanges, Recognise } from './format';
import { Message } from './message';

type Read = (message: Message, exchanges: Exchanges) => void;

/** The datagram that was classified last. */
const head = new Message();

export function classifyDatagram(recognise: Recognise, { chunk }: Datagram, hinted: boolean): Classification {
  const { bytes, start, end, cutLength, fromClient } = chunk;
  const classification = recognise(
    head.show(bytes, start, end - start, fromClient, end - start + cutLength),
    hinted,
  );
  return head.wasShort ? Classification.No : classification;
}

/** Takes each datagram for one message, and pairs them by id within their flow. IN_ORDER is an id like any other. */
class MessageDatagrams implements DatagramParser, Exchanges {
  private readonly requests: RequestIndex<string>;
  private datagram!: Datagram;
  /** They end once the format has read the message, as it may have more to say of them. */
  private readonly ending: [Transaction, boolean][] = [];

  constructor(
    context: ProtocolContext,
    private readonly recogniseMessage: Recognise,
    private readonly read: Read,
  ) {
    this.requests = new RequestIndex(context.transactions);
  }

  recognise(datagram: Datagram, hinted: boolean): Classification {
    return classifyDatagram(this.recogniseMessage, datagram, hinted);
  }

  message(datagram: Datagram): void {
    const classification = this.recognise(datagram, true);
    if (classification === Classification.No)
      return datagram.chunk.cutLength > 0 ? undefined : datagram.anomaly('malformed');
    this.datagram = datagram;
    if (classification !== Classification.FromEither)
      head.fromClient = classification === Classification.FromClient;
    this.read(head, this);
    for (const [transaction, isServerError] of this.ending.splice(0)) transaction.finish(isServerError);
  }

  request(id: number, operation: string, digest: number = 0): Transaction | undefined {
    const { datagram, requests } = this;
    const key = this.keyOf(id);
    const earlier = requests.find(key);
    if (earlier && earlier.digest !== digest)
      earlier.end(earlier.responded ? Outcome.Abandoned : Outcome.Timeout);
    const request = requests.request(key, datagram.session(), datagram.chunk, digest);
    if (request) request.operation = operation;
    return request;
  }

  partialResponse(id: number): Transaction | undefined {
    const transaction = this.find(id);
    if (!transaction) this.datagram.anomaly('orphan_response');
    transaction?.addResponse(this.datagram.chunk);
    return transaction;
  }

  response(id: number, status: string, isServerError: boolean = false): Transaction | undefined {
    const transaction = this.partialResponse(id);
    if (!transaction) return undefined;
    transaction.status = status;
    this.ending.push([transaction, isServerError]);
    return transaction;
  }

  find(id: number): Transaction | undefined {
    return this.requests.find(this.keyOf(id));
  }

  private keyOf(id: number): string {
    return `${this.datagram.keyOf(0, head.fromClient)} ${id}`;
  }
}

/** The UDP side of a protocol. `read` gets only the datagrams that `recognise` accepts. */
export function messageDatagrams(recognise: Recognise, read: Read): Protocol['datagrams'] {
  return { open: (context) => new MessageDatagrams(context, recognise, read) };
}
