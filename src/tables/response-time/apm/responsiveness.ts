import { IpProtocol } from '../../../decode/numbers';
import type { TransactionFacts } from '../../../records/transaction';
import { type Micros, Time } from '../../../util/time';

/** One less than apmAppDirResponsivenessType. */
export const enum Responsiveness {
  /** In milliseconds. */
  Transaction,
  /** In kbit/s. */
  Throughput,
  /** In parts per million. */
  Streaming,
}

const BYTES_PER_KILOBIT = 125;

/** By Responsiveness. */
export const DEFAULT_BOUNDARIES: readonly (readonly number[])[] = [
  [10, 50, 100, 500, 1000, 5000],
  [10, 100, 1000, 10_000, 100_000, 1_000_000],
  [100, 1000, 5000, 10_000, 30_000, 100_000],
];

export function isStream({ lostPartsPerMillion }: TransactionFacts): boolean {
  return lostPartsPerMillion >= 0;
}

/** A datagram or two say nothing of speed, and neither does a transfer that took no time. */
export function hasThroughput(transaction: TransactionFacts): boolean {
  return transaction.session.ipProtocol === IpProtocol.Tcp && transaction.span > 0;
}

export function bytesPerSecond(transaction: TransactionFacts, span: Micros = transaction.span): number {
  return ((transaction.requestOctets + transaction.responseOctets) * Time.Second) / span;
}

/** Whether a transaction counts under this type. One that failed has no value, but counts. */
export function applies(type: Responsiveness, transaction: TransactionFacts, hasFailed: boolean): boolean {
  if (isStream(transaction)) return type === Responsiveness.Streaming;
  if (type !== Responsiveness.Throughput) return type === Responsiveness.Transaction;
  return hasFailed ? transaction.session.ipProtocol === IpProtocol.Tcp : hasThroughput(transaction);
}

/** In the MIB's unit, with its fraction. For a running transaction, give its age as `span`. */
export function responsivenessOf(
  type: Responsiveness,
  transaction: TransactionFacts,
  span: Micros = transaction.span,
): number {
  if (type === Responsiveness.Transaction) return span / Time.Millisecond;
  if (type === Responsiveness.Streaming) return transaction.lostPartsPerMillion;
  return span > 0 ? bytesPerSecond(transaction, span) / BYTES_PER_KILOBIT : 0;
}

/** From the MIB's unit to the histograms': microseconds, bytes per second or parts per million. */
export function toObserved(type: Responsiveness, value: number): number {
  if (type === Responsiveness.Streaming) return value;
  return value * (type === Responsiveness.Transaction ? Time.Millisecond : BYTES_PER_KILOBIT);
}
