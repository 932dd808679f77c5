import type { Chunk } from '../../flows/listener';
import { isDigit } from '../framework/ascii';
import { type Protocol, Classification } from '../framework/protocol';
import { SQL_VERBS, verdictOf } from '../parsing/words';
import { Command, Compressed, isCompressedPacket, Length, Marker, OPERATIONS, payloadLength } from './packet';
import { MysqlParser } from './parser';

function recogniseQuery(bytes: Buffer, payload: number, end: number): Classification {
  if (end <= payload) return Classification.Undecided;
  if (bytes[payload] !== Command.Query && bytes[payload] !== Command.Prepare) return Classification.No;
  return verdictOf(SQL_VERBS.match(bytes, payload + 1, end), Classification.FromClient);
}

/** Without the port, it takes a query that was too short to compress. */
function recogniseCompressed({ bytes, start, end, fromClient }: Chunk, hinted: boolean): Classification {
  if (hinted && fromClient) return Classification.FromClient;
  if (payloadLength(bytes, start + Compressed.InflatedLength) > 0) return Classification.No;
  return recogniseQuery(bytes, start + Compressed.Header + Length.Header, end);
}

function recognise(chunk: Chunk, hinted: boolean): Classification {
  const { bytes, start, end, fromClient } = chunk;
  // A greeting or a command has sequence number 0, and all but a few are under 64 KiB.
  for (let at = start + 2; at < Math.min(end, start + Length.Header); at++)
    if (bytes[at] !== 0) return Classification.No;
  const payload = start + Length.Header;
  if (end <= payload) return Classification.Undecided;
  if (bytes[start] === 0 && bytes[start + 1] === 0) return Classification.No;
  if (Length.Header + payloadLength(bytes, start) >= Compressed.Sample) {
    if (end - start < Compressed.Sample) return Classification.Undecided;
    if (isCompressedPacket(bytes, start, end)) return recogniseCompressed(chunk, hinted);
  }
  const first = bytes[payload];
  if (first === Marker.Greeting) {
    if (end - payload < 4) return Classification.Undecided;
    const isVersion =
      isDigit(bytes[payload + 1]) && (bytes[payload + 2] === 0x2e || bytes[payload + 3] === 0x2e);
    return isVersion ? Classification.FromServer : Classification.No;
  }
  if (hinted) return fromClient && OPERATIONS.has(first) ? Classification.FromClient : Classification.No;
  return recogniseQuery(bytes, payload, end);
}

/** MySQL and MariaDB. */
export const mysql: Protocol = {
  name: 'mysql',
  tcp: [3306],
  sharesPortWithTls: true,
  dbSystem: 'mysql',
  stream: { recognise, open: (connection) => new MysqlParser(connection) },
};
