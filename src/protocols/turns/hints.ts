// What is known of a service before its connection has shown anything.
import { IpProtocol } from '../../decode/numbers';
import type { Connection } from '../framework/connection';

export const enum Hint {
  None,
  /** Each request gets an answer. */
  Paired,
  /** Either end speaks when it likes, only one does, or a request may ask to wait. */
  Unpaired,
}

const UNPAIRED_SERVICES = new Set(
  'amqp bgp ftp-data kafka mqtt nats openvpn rdp ssh syslog telnet vnc xmpp'.split(' '),
);
/** IRC, LDP and Graphite, and then syslog, push notifications, AMQP, IRC, MQTT and Kafka inside TLS. */
const UNPAIRED_PORTS = new Set([6667, 646, 2003, 6514, 5223, 5228, 5671, 6697, 8883, 9093]);

export function hintFor({ session, context }: Connection): Hint {
  const onPort = context.applications.onPort(IpProtocol.Tcp, session.serverPort);
  if (UNPAIRED_SERVICES.has(session.protocol.name) || UNPAIRED_PORTS.has(session.serverPort))
    return Hint.Unpaired;
  if (!onPort) return Hint.None;
  return UNPAIRED_SERVICES.has(onPort.name) ? Hint.Unpaired : Hint.Paired;
}
