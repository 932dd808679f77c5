import type { Chunk } from '../../flows/listener';
import { isDigit, Match, matchPrefix } from '../framework/ascii';
import { type Protocol, Classification } from '../framework/protocol';
import { matchRequestLine } from '../http/start-lines';
import { isLetter, verdictOf, Words } from '../parsing/words';
import { RedisParser } from './parser';

const COMMON_COMMANDS = new Words(
  'GET SET MGET DEL INCR EXPIRE HGET HSET HGETALL EVAL EVALSHA EXEC PUBLISH PING QUIT',
);
const LONGEST_COUNT = 7;

/** Passes over a count and what must follow it. Beyond `end` if the bytes run out, -1 if they differ. */
function skipCount(bytes: Buffer, start: number, end: number, then: string): number {
  let at = start;
  while (at < end && at - start < LONGEST_COUNT && isDigit(bytes[at])) at++;
  if (at >= end) return end + 1;
  return at > start && matchPrefix(bytes, at, end, then) !== Match.No ? at + then.length : -1;
}

function recognise(chunk: Chunk, hinted: boolean): Classification {
  const { bytes, start, end, fromClient } = chunk;
  if (bytes[start] !== 0x2a) {
    // An inline command is any line of words, so only the port can vouch for it.
    if (!hinted || !fromClient || !isLetter(bytes[start])) return Classification.No;
    const http = matchRequestLine(chunk, start, end);
    return http === Match.No ? Classification.FromClient : verdictOf(http, Classification.No);
  }
  const length = skipCount(bytes, start + 1, end, '\r\n$');
  const name = length < 0 ? -1 : skipCount(bytes, length, end, '\r\n');
  if (name < 0) return Classification.No;
  if (name >= end) return Classification.Undecided;
  // A reply can have the form of a command, so it takes a known name to overturn the roles.
  if (!fromClient) return verdictOf(COMMON_COMMANDS.match(bytes, name, end), Classification.FromClient);
  return isLetter(bytes[name]) ? Classification.FromClient : Classification.No;
}

/** Redis, and what else speaks RESP. */
export const redis: Protocol = {
  name: 'redis',
  tcp: [6379, 26379],
  sharesPortWithTls: true,
  dbSystem: 'redis',
  stream: { recognise, open: (connection) => new RedisParser(connection) },
};
