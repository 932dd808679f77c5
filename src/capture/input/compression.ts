import { FormatError } from '../format/record-parser';

/** It takes more input only as its output is used, so memory does not depend on the compression ratio. */
export type Decompress = (chunks: AsyncIterable<Buffer>) => AsyncGenerator<Uint8Array, void>;

/** The compressed data ends before its format allows. */
export class CutOffError extends FormatError {
  constructor(format: string) {
    super(`is cut off in the middle of its ${format} data`);
  }
}

/** The data may be sound, but only the format's own program can read it. */
export class UnsupportedError extends FormatError {
  constructor(what: string, command: string) {
    super(`has ${what}; pipe it in through "${command}" and give - as the file`);
  }
}

export function invalidData(format: string, reason: string): FormatError {
  return new FormatError(`its ${format} data is invalid (${reason})`);
}
