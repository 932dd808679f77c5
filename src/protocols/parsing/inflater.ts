import { constants, inflateSync } from 'node:zlib';

export const enum Inflated {
  /** Of one message. */
  Longest = 1024 * 1024,
  /** What each compressed byte earns, and how much can be saved up for messages that shrink more. */
  PerByte = 32,
  Savings = 4 * Longest,
}

/** Inflates zlib data for one source's parsers. Over time, the work stays in proportion to the traffic. */
export class Inflater {
  private allowance: number = Inflated.Savings;

  /** Gives at most `length` bytes, and fewer if the data is cut. Undefined if it is damaged or past a limit. */
  inflate(data: Buffer, length: number): Buffer | undefined {
    this.allowance = Math.min(Inflated.Savings, this.allowance + Inflated.PerByte * data.length);
    if (length < 1 || length > Math.min(Inflated.Longest, this.allowance)) return undefined;
    this.allowance -= length;
    try {
      const inflated = inflateSync(data, {
        maxOutputLength: length,
        // zlib stops only between chunks.
        chunkSize: Math.max(length + 1, constants.Z_MIN_CHUNK),
        finishFlush: constants.Z_SYNC_FLUSH,
      });
      this.allowance += length - inflated.length;
      return inflated;
    } catch {
      return undefined;
    }
  }
}
