import type { Chunk } from '../../flows/listener';
import type { Micros } from '../../util/time';
import { Match } from '../framework/ascii';
import type { Connection } from '../framework/connection';
import { type Protocol, Classification } from '../framework/protocol';
import type { StreamParser } from '../framework/stream-parser';
import { declareMemory, type Keeper } from '../parsing/parser-memory';
import { State } from './message-reader';
import { RequestReader } from './request-reader';
import { ResponseReader } from './response-reader';
import { matchRequestLine, matchStatusLine } from './start-lines';

class HttpParser implements StreamParser, Keeper {
  readonly readsCutChunks = true;
  private readonly requests: RequestReader;
  private readonly responses: ResponseReader;
  private clientSpokeLast = false;
  keptBytes = 0;

  constructor(private readonly connection: Connection) {
    this.requests = new RequestReader(connection);
    this.responses = new ResponseReader(connection);
  }

  data(chunk: Chunk): void {
    const startsTurn = chunk.fromClient !== this.clientSpokeLast;
    this.clientSpokeLast = chunk.fromClient;
    if (chunk.fromClient) this.requests.data(chunk, startsTurn);
    else this.responses.data(chunk, startsTurn);
    declareMemory(this, this.connection, this.requests.keptBytes + this.responses.keptBytes);
  }

  shed(): void {
    this.keptBytes = 0;
    this.requests.shed();
    this.responses.shed();
  }

  gap(fromClient: boolean, length: number, time: Micros): void {
    this.clientSpokeLast = fromClient;
    (fromClient ? this.requests : this.responses).gap(length, time);
  }

  finished(fromClient: boolean): void {
    if (!fromClient) this.responses.endUnbounded();
  }

  ended(): void {
    if (this.responses.state === State.Unbounded) this.responses.endUnbounded();
    declareMemory(this, this.connection, 0);
  }
}

function recognise(chunk: Chunk): Classification {
  const { start, end } = chunk;
  const request = matchRequestLine(chunk, start, end);
  if (request === Match.Yes) return Classification.FromClient;
  const response = matchStatusLine(chunk, start, end);
  if (response === Match.Yes) return Classification.FromServer;
  return request === Match.Partial || response === Match.Partial
    ? Classification.Undecided
    : Classification.No;
}

/** HTTP/1.0 and HTTP/1.1. */
export const http: Protocol = {
  name: 'http',
  tcp: [80, 8080, 8000, 3128],
  stream: { recognise, open: (connection) => new HttpParser(connection) },
};
