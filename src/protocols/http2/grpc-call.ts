import { Requested } from '../../records/timing';
import type { Transaction } from '../framework/transaction';

/** A flag, and the message's length in four bytes. */
export const MESSAGE_PREFIX_LENGTH = 5;

export function isGrpcType(contentType: string): boolean {
  return contentType.startsWith('application/grpc');
}

/** Tells a streaming gRPC call from a unary one, which has one message each way and nothing more to wait for. */
export class GrpcCall {
  /** Bytes that the first message has left. Undefined until it begins. */
  private requestLeft: number | undefined = undefined;
  private responseLeft: number | undefined = undefined;
  private isStreaming = false;

  constructor(private readonly transaction: Transaction) {
    // Until the client ends its half, the server may be waiting for it.
    transaction.requested ||= Requested.Stream;
  }

  /** A DATA frame of `length` bytes. `messageLength` is what it declares, if it starts a message. */
  data(fromClient: boolean, length: number, messageLength: number): void {
    const left = (fromClient ? this.requestLeft : this.responseLeft) ?? MESSAGE_PREFIX_LENGTH + messageLength;
    if (fromClient) this.requestLeft = left - length;
    else this.responseLeft = left - length;
    if (length <= left) return;
    this.isStreaming = true;
    this.transaction.requested ||= Requested.Stream;
  }

  requestEnded(): void {
    const { transaction } = this;
    if (!this.isStreaming && transaction.requested === Requested.Stream)
      transaction.requested = Requested.Nothing;
  }
}
