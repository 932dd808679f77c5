import type { Logger } from '../util/logger';
import { printable } from '../util/text';
import { LOG_LEVELS, type ServeFlags } from './flags';
import { CLEAR_LINE } from './progress';

/** Past this, the log's reader has stalled. */
const MOST_UNWRITTEN_BYTES = 1_048_576;

function writeOrDrop(text: string): void {
  if (process.stderr.writableLength < MOST_UNWRITTEN_BYTES) process.stderr.write(text);
}

function write(line: string): void {
  // On a terminal, a progress bar may be standing on the line.
  writeOrDrop(`${process.stderr.isTTY ? CLEAR_LINE : ''}${printable(line)}\n`);
}

/** For commands that run to an end: only what went wrong, without times. */
export const commandLogger: Logger = {
  info: () => {},
  warn: (message) => write(`warning: ${message}`),
  error: (message) => write(`error: ${message}`),
};

export async function serviceLogger({
  'log.level': least,
  'log.format': format,
}: ServeFlags): Promise<Logger> {
  if (format === 'json') {
    const { pino } = await import('pino');
    const formatters = { level: (level: string) => ({ level }) };
    const logger: Logger = pino(
      { level: least, base: undefined, timestamp: pino.stdTimeFunctions.isoTime, formatters },
      { write: writeOrDrop },
    );
    return logger;
  }
  const [, info, warn, error] = LOG_LEVELS.map((level, rank) => (message: string): void => {
    if (rank >= LOG_LEVELS.indexOf(least))
      write(`${new Date().toISOString()} ${level.toUpperCase()} ${message}`);
  });
  return { info, warn, error };
}
