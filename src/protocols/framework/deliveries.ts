import { Outcome } from '../../records/outcome';
import type { Micros } from '../../util/time';
import type { ProtocolContext } from './context';
import { DELIVERY_PATIENCE } from './pending-transactions';
import type { DeliveryKeeper, TrackedTransaction } from './tracked-transaction';

/** Keeps a connection's whole responses until the client has acknowledged them, as they may be lost on the way. */
export class Deliveries implements DeliveryKeeper {
  /** The running transaction whose response may be whole already, with nothing to say so. */
  openEnded: TrackedTransaction | undefined = undefined;
  private first: TrackedTransaction | undefined = undefined;
  private last: TrackedTransaction | undefined = undefined;

  constructor(
    private readonly context: ProtocolContext,
    private readonly flow: number,
  ) {}

  /** Whether the server has tried in vain to get its bytes to the client. */
  get haveFailed(): boolean {
    return this.context.fromServer(this.flow).isUndelivered(this.context.clock.now);
  }

  /** Whether it is worth waiting on: the server is sending again, or the client is catching up. */
  get areUnderWay(): boolean {
    const server = this.context.fromServer(this.flow).sender;
    return server.resends > 0 || this.context.clock.now - server.waitingSince < DELIVERY_PATIENCE;
  }

  /** Takes a transaction that has ended. It keeps one whose response is still on its way. */
  take(transaction: TrackedTransaction): void {
    if (this.openEnded === transaction) this.openEnded = undefined;
    if (!transaction.isComplete) return;
    const stopwatch = transaction.stopwatch!;
    const server = this.context.fromServer(this.flow).sender;
    if (stopwatch.isDelivered || server.isAcknowledgedUpTo(stopwatch.responseEnd))
      return stopwatch.stop(this.context.timesOf(this.flow));
    transaction.deliveries = this;
    if (this.last) this.last.nextDelivery = transaction;
    else this.first = transaction;
    this.last = transaction;
  }

  acknowledged(now: Micros): void {
    while (this.first && this.deliver(this.first, now)) this.endFirst(false);
    if (this.openEnded?.responded && !this.openEnded.stopwatch!.isDelivered)
      this.deliver(this.openEnded, now);
  }

  /** Stops waiting for a transaction and those before it, or for all. */
  giveUp(upTo: TrackedTransaction | undefined = this.last): void {
    if (!upTo) return;
    const { haveFailed } = this;
    while (upTo.deliveries) this.endFirst(haveFailed);
  }

  private deliver({ stopwatch }: TrackedTransaction, now: Micros): boolean {
    const { context, flow } = this;
    if (!context.fromServer(flow).sender.isAcknowledgedUpTo(stopwatch!.responseEnd)) return false;
    stopwatch!.delivered(now, context.timesOf(flow));
    return true;
  }

  private endFirst(hasFailed: boolean): void {
    const transaction = this.first!;
    const times = this.context.timesOf(this.flow);
    this.first = transaction.nextDelivery;
    if (!this.first) this.last = undefined;
    transaction.nextDelivery = transaction.deliveries = undefined;
    if (hasFailed) transaction.outcome = Outcome.Undelivered;
    transaction.stopwatch!.stop(times);
    transaction.session.takeRoundTrips(times);
    this.context.transactions.deliveryEnded(transaction);
  }
}
