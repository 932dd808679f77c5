import { constants } from 'node:os';
import { codeOf, messageOf, systemReason, UserError } from '../util/errors';
import { printable } from '../util/text';

export function fail(error: unknown): never {
  if (error instanceof UserError) console.error(`rmon-exporter: ${printable(error.message)}`);
  else console.error(error);
  process.exit(1);
}

export function failToWrite(target: string, error: unknown): never {
  // A reader such as `head` may leave before the output ends.
  if (codeOf(error) === 'EPIPE') process.exit(0);
  fail(new UserError(`cannot write ${target}: ${systemReason(error) ?? messageOf(error)}`));
}

/** The code that a shell gives a process that this signal ends. */
export function exitCodeOf(signal: NodeJS.Signals): number {
  return 128 + constants.signals[signal];
}
