import type { Arrival } from '../../flows/listener';
import { Outcome } from '../../records/outcome';
import type { Connection } from '../framework/connection';
import { Requested } from '../../records/timing';
import type { Transaction } from '../framework/transaction';
import {
  asksToWait,
  hostNameOf,
  isServerError,
  isStreamType,
  isToProxy,
  METHODS,
  OTHER_METHOD,
  statusClass,
  takeTraceParent,
} from '../http/semantics';
import { OpenRequests } from '../parsing/open-requests';
import { GrpcCall, isGrpcType } from './grpc-call';
import { Field } from './hpack';

const MAX_STREAMS = 4096;
const NO_ERROR = 0;
const FIRST_FINAL_STATUS = 200;
/** After an Upgrade, this stream carries the response to a request that HTTP/1 has counted. */
const UPGRADED_STREAM = 1;
const GRPC_ERROR = 'grpc_error';

/** The transactions of one connection, by stream. */
export class Streams {
  private readonly open: OpenRequests;
  private grpcCalls: WeakMap<Transaction, GrpcCall> | undefined = undefined;
  private highest = 0;
  private authority = '';

  constructor(private readonly connection: Connection) {
    this.open = new OpenRequests(connection);
  }

  find(id: number): Transaction | undefined {
    return this.open.byId.get(id);
  }

  grpcCall(id: number): GrpcCall | undefined {
    const transaction = this.grpcCalls && this.find(id);
    return transaction && this.grpcCalls!.get(transaction);
  }

  requestHeaders(id: number, values: readonly string[], arrival: Arrival): void {
    if (id <= this.highest) return this.find(id)?.addRequest(arrival); // Trailers.
    this.highest = id;
    const { connection } = this;
    if (this.open.byId.size >= MAX_STREAMS) return connection.anomaly('over_limit');
    // The host and the trace id are shown, which decrypted text must not be.
    const mayShow = !connection.session.isDecrypted;
    if (mayShow && values[Field.Authority] !== this.authority) {
      this.authority = values[Field.Authority];
      connection.session.hostName = hostNameOf(this.authority);
    }
    const transaction = this.open.begin(id, arrival);
    transaction.operation = METHODS[METHODS.indexOf(values[Field.Method])] ?? OTHER_METHOD;
    transaction.target = values[Field.Path];
    transaction.isToProxy = isToProxy(transaction);
    if (mayShow && values[Field.TraceParent]) takeTraceParent(transaction, values[Field.TraceParent]);
    if (asksToWait(values[Field.Prefer])) transaction.requested = Requested.LongPoll;
    if (isGrpcType(values[Field.ContentType]))
      (this.grpcCalls ??= new WeakMap()).set(transaction, new GrpcCall(transaction));
  }

  responseHeaders(id: number, values: readonly string[], arrival: Arrival): void {
    const transaction = this.find(id);
    const code = /^\d{3}$/.test(values[Field.Status]) ? Number(values[Field.Status]) : 0;
    if (code > 0 && code < FIRST_FINAL_STATUS) return;
    if (!transaction?.running) {
      // Streams with even numbers are pushed.
      if (code > 0 && id % 2 === 1 && id !== UPGRADED_STREAM) this.connection.anomaly('orphan_response');
      return;
    }
    if (!transaction.responded) {
      transaction.statusCode = code;
      transaction.status = statusClass(code);
      if (isStreamType(values[Field.ContentType])) transaction.requested ||= Requested.Stream;
    }
    if (Number(values[Field.GrpcStatus]) > 0) transaction.status = GRPC_ERROR;
    transaction.addResponse(arrival);
  }

  /** The server has ended its half of the stream. */
  finish(id: number): void {
    const transaction = this.find(id);
    if (!transaction?.responded) transaction?.abandon();
    else transaction.finish(transaction.status === GRPC_ERROR || isServerError(transaction.statusCode));
  }

  reset(id: number, errorCode: number, fromClient: boolean, arrival: Arrival): void {
    const transaction = this.find(id);
    if (!transaction) return;
    transaction.addCancellation(arrival, fromClient);
    if (errorCode === NO_ERROR) this.finish(id);
    else transaction.end(Outcome.Aborted);
  }

  /** The streams after `last` will get no response. A client that is told so asks again elsewhere. */
  abandonAfter(last: number): void {
    for (const [id, transaction] of this.open.byId) if (id > last) transaction.abandon();
  }
}
