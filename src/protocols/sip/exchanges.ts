import type { Arrival } from '../../flows/listener';
import type { ProtocolContext } from '../framework/context';
import { RequestIndex } from '../framework/request-index';
import type { Session } from '../framework/session';
import type { Transaction } from '../framework/transaction';
import { isServerError, statusClass } from '../http/semantics';
import type { SipHead } from './message';

const enum Code {
  Ringing = 180,
  FirstFinal = 200,
}

/** Pairs a source's SIP messages. A response may take another flow than its request did. */
export class SipExchanges {
  private readonly requests: RequestIndex<string>;

  constructor(private readonly context: ProtocolContext) {
    this.requests = new RequestIndex(context.transactions);
  }

  request({ method, key }: SipHead, session: Session, arrival: Arrival): Transaction | undefined {
    const transaction = method === 'ACK' ? undefined : this.requests.request(key, session, arrival);
    if (transaction) transaction.operation = method;
    return transaction;
  }

  /** An INVITE is answered when the phone rings: the rest is up to a person. */
  response({ code, method, key }: SipHead, arrival: Arrival): void {
    const isInvite = method === 'INVITE';
    if (code < (isInvite ? Code.Ringing : Code.FirstFinal)) return;
    const transaction = this.requests.find(key);
    if (!transaction) {
      if (!isInvite) this.context.anomaly(this.context.applications.named('sip'), 'orphan_response');
      return;
    }
    transaction.statusCode = code;
    transaction.status = statusClass(code);
    transaction.addResponse(arrival);
    transaction.finish(isServerError(code));
  }
}
