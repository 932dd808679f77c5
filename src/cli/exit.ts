import { constants } from 'node:os';
import { UserError } from '../util/errors';
import { printable } from '../util/text';

export function fail(error: unknown): never {
  if (error instanceof UserError) console.error(`rmon-exporter: ${printable(error.message)}`);
  else console.error(error);
  process.exit(1);
}

/** The code that a shell gives a process that this signal ends. */
export function exitCodeOf(signal: NodeJS.Signals): number {
  return 128 + constants.signals[signal];
}
