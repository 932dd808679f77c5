import { IpProtocol } from '../../decode/numbers';
import type { Chunk } from '../../flows/listener';
import { Match } from '../framework/ascii';
import type { Connection } from '../framework/connection';
import { type Protocol, Classification } from '../framework/protocol';
import { verdictOf } from '../parsing/words';
import { HelloType } from './hello';
import { TlsParser } from './parser';
import { Content, matchHeader, Record } from './record';

function recognise({ bytes, start, end, fromClient }: Chunk): Classification {
  const type = bytes[start];
  if (type !== Content.Handshake && type !== Content.ApplicationData) return Classification.No;
  const match = matchHeader(bytes, start, end);
  if (match !== Match.Yes || type === Content.ApplicationData)
    return verdictOf(match, fromClient ? Classification.FromClient : Classification.FromServer);
  if (end - start === Record.HeaderLength) return Classification.Undecided;
  const message = bytes[start + Record.HeaderLength];
  if (message === HelloType.Client) return Classification.FromClient;
  return message === HelloType.Server ? Classification.FromServer : Classification.No;
}

function open(connection: Connection): TlsParser {
  const { context, session } = connection;
  const onPort = context.applications.onPort(IpProtocol.Tcp, session.serverPort);
  if (onPort?.sharesPortWithTls && onPort !== session.protocol) {
    session.revise({ protocol: onPort });
    connection.setTlsName('');
  }
  return new TlsParser(connection);
}

/** TLS 1.0 to 1.3. */
export const tls: Protocol = {
  name: 'tls',
  tcp: [443, 8443, 465, 636, 853, 990, 993, 995, 5061, 6443],
  stream: { recognise, open },
};
