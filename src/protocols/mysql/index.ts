import type { Chunk } from '../../flows/listener';
import { isDigit } from '../framework/ascii';
import { type Protocol, Verdict } from '../framework/protocol';
import { SQL_VERBS, verdictOf } from '../parsing/words';
import { Command, Length, Marker, OPERATIONS } from './packet';
import { MysqlParser } from './parser';

function recognise({ bytes, start, end, fromClient }: Chunk, hinted: boolean): Verdict {
  // A greeting or a command has sequence number 0, and all but a few are under 64 KiB.
  for (let at = start + 2; at < Math.min(end, start + Length.Header); at++)
    if (bytes[at] !== 0) return Verdict.No;
  const payload = start + Length.Header;
  if (end <= payload) return Verdict.Undecided;
  if (bytes[start] === 0 && bytes[start + 1] === 0) return Verdict.No;
  const first = bytes[payload];
  if (first === Marker.Greeting) {
    if (end - payload < 4) return Verdict.Undecided;
    const isVersion =
      isDigit(bytes[payload + 1]) && (bytes[payload + 2] === 0x2e || bytes[payload + 3] === 0x2e);
    return isVersion ? Verdict.FromServer : Verdict.No;
  }
  if (hinted) return fromClient && OPERATIONS.has(first) ? Verdict.FromClient : Verdict.No;
  if (first !== Command.Query && first !== Command.Prepare) return Verdict.No;
  return verdictOf(SQL_VERBS.match(bytes, payload + 1, end), Verdict.FromClient);
}

/** MySQL and MariaDB. */
export const mysql: Protocol = {
  name: 'mysql',
  tcp: [3306],
  stream: { recognise, open: (connection) => new MysqlParser(connection) },
};
