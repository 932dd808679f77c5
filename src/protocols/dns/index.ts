import type { Protocol } from '../framework/protocol';
import { DnsDatagrams } from './datagrams';
import { DnsStream, recogniseStream } from './stream';

export const dns: Protocol = {
  name: 'dns',
  tcp: [53],
  udp: [53],
  tlsPorts: [853],
  isMainlyUdp: true,
  stream: { recognise: recogniseStream, open: (connection) => new DnsStream(connection) },
  datagrams: { open: (context) => new DnsDatagrams(context) },
};
