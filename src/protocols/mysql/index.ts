import type { Chunk } from '../../flows/listener';
import { isDigit } from '../framework/ascii';
import { type Protocol, Classification } from '../framework/protocol';
import { SQL_VERBS, verdictOf } from '../parsing/words';
import { Command, Length, Marker, OPERATIONS } from './packet';
import { MysqlParser } from './parser';

function recognise({ bytes, start, end, fromClient }: Chunk, hinted: boolean): Classification {
  // A greeting or a command has sequence number 0, and all but a few are under 64 KiB.
  for (let at = start + 2; at < Math.min(end, start + Length.Header); at++)
    if (bytes[at] !== 0) return Classification.No;
  const payload = start + Length.Header;
  if (end <= payload) return Classification.Undecided;
  if (bytes[start] === 0 && bytes[start + 1] === 0) return Classification.No;
  const first = bytes[payload];
  if (first === Marker.Greeting) {
    if (end - payload < 4) return Classification.Undecided;
    const isVersion =
      isDigit(bytes[payload + 1]) && (bytes[payload + 2] === 0x2e || bytes[payload + 3] === 0x2e);
    return isVersion ? Classification.FromServer : Classification.No;
  }
  if (hinted) return fromClient && OPERATIONS.has(first) ? Classification.FromClient : Classification.No;
  if (first !== Command.Query && first !== Command.Prepare) return Classification.No;
  return verdictOf(SQL_VERBS.match(bytes, payload + 1, end), Classification.FromClient);
}

/** MySQL and MariaDB. */
export const mysql: Protocol = {
  name: 'mysql',
  tcp: [3306],
  stream: { recognise, open: (connection) => new MysqlParser(connection) },
};
