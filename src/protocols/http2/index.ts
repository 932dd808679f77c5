import type { Chunk } from '../../flows/listener';
import { matchPrefix } from '../framework/ascii';
import { type Protocol, Classification } from '../framework/protocol';
import { verdictOf } from '../parsing/words';
import { Flag, FrameType, HEADER_LENGTH, isUsualHeader, PREFACE } from './frame';
import { Http2Parser } from './parser';

const PING_LENGTH = HEADER_LENGTH + 8;

/** Header fields that are sent as one byte, from HPACK's static table. */
const enum Indexed {
  First = 0x82,
  FirstStatus = 0x88,
  LastStatus = 0x8e,
}

/** The client's preface, the server's SETTINGS, or the headers of a connection that is joined midway. */
function recognise({ bytes, start, end, fromClient }: Chunk): Classification {
  if (bytes[start] !== 0)
    return verdictOf(matchPrefix(bytes, start, end, PREFACE), Classification.FromClient);
  const type = end - start > 3 ? bytes[start + 3] : FrameType.Headers;
  if (type !== FrameType.Settings && type !== FrameType.Headers) return Classification.No;
  if (end - start < HEADER_LENGTH) return Classification.Undecided;
  if (!isUsualHeader(bytes, start)) return Classification.No;
  if (type === FrameType.Settings) return fromClient ? Classification.No : Classification.FromServer;
  const block = start + HEADER_LENGTH + (bytes[start + 4] & Flag.Priority ? 5 : 0);
  if (block >= end) return Classification.Undecided;
  if (bytes[block] < Indexed.First) return Classification.No;
  if (bytes[block] < Indexed.FirstStatus) return Classification.FromClient;
  return bytes[block] <= Indexed.LastStatus || !fromClient
    ? Classification.FromServer
    : Classification.FromClient;
}

/** A PING or its answer, and nothing else. It does not say which end is the client. */
function isKeepAlive({ bytes, start, end }: Chunk): boolean {
  return end - start === PING_LENGTH && bytes[start + 3] === FrameType.Ping && isUsualHeader(bytes, start);
}

/** HTTP/2 without TLS, and gRPC over it. */
export const http2: Protocol = {
  name: 'http2',
  tcp: [50051],
  stream: { recognise, isKeepAlive, open: (connection) => new Http2Parser(connection) },
};
