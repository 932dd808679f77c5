import type { Chunk } from '../../flows/listener';
import type { Micros } from '../../util/time';
import type { Transaction } from './transaction';

/** Reads one TCP connection. Chunks may be cut anywhere, and the result must not depend on where. */
export interface StreamParser {
  /** Without this, the first chunk that has a `cutLength` turns the connection over to plain turns. */
  readonly readsCutChunks?: boolean;
  /** May move `chunk.start`. */
  data(chunk: Chunk): void;
  /** `length` bytes were lost. `time` is that of the bytes before them. */
  gap(fromClient: boolean, length: number, time: Micros): void;
  /** That side's FIN. The connection itself ends the transactions that the parser leaves running. */
  finished?(fromClient: boolean, time: Micros): void;
  /** That side's reset. `ended` follows. */
  reset?(fromClient: boolean, time: Micros): void;
  /** The transaction times out now, unless the parser answers or abandons it. */
  overdue?(transaction: Transaction): void;
  /** The connection is over, for whatever reason. */
  ended?(time: Micros): void;
}
