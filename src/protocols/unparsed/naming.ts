import type { Protocol, StreamProtocol } from '../framework/protocol';
import { classifyDatagram } from '../messages/datagrams';
import type { Recognise } from '../messages/format';
import { classify } from '../messages/stream';
import { Turns } from '../inference/turns';

/** Names a connection by its opening, and measures its turns. */
export function namedStream(recognise: Recognise): StreamProtocol {
  return {
    recognise: (chunk, hinted) => classify(recognise, chunk, hinted),
    isKnownOnlyByOpening: true,
    open: (connection) => new Turns(connection),
  };
}

/** Names a UDP flow by any one of its datagrams. */
export function namedDatagrams(recognise: Recognise): Protocol['datagrams'] {
  return {
    open: () => ({
      recognise: (datagram, hinted) => classifyDatagram(recognise, datagram, hinted),
      message() {},
    }),
  };
}
