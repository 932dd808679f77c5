import { Classification, type Protocol } from '../framework/protocol';
import { type Exchanges, type Message, messageDatagrams, messageStream } from '../messages';
import { endOf } from '../messages/ber';
import { idOf, readOperation, senderOf } from './operations';
import { isBuffer, senderOfBuffer } from './sasl';
import { LdapStream } from './stream';

function recognise(message: Message, hinted: boolean): Classification {
  return hinted && isBuffer(message) ? senderOfBuffer(message) : senderOf(message, 0);
}

function recogniseDatagram(message: Message): Classification {
  const sender = senderOf(message, 0);
  return sender !== Classification.No && endOf(message, 0) <= message.length ? sender : Classification.No;
}

/** Connectionless LDAP sends an entry and the result in one datagram. */
function readDatagram(message: Message, exchanges: Exchanges): void {
  for (let at = 0; senderOf(message, at) !== Classification.No; at = endOf(message, at))
    readOperation(message, at, exchanges);
  // The snap length has cut off the result.
  if (!message.fromClient && message.headLength < message.length && exchanges.find(idOf(message, 0)))
    exchanges.response(idOf(message, 0), '');
}

export const ldap: Protocol = {
  name: 'ldap',
  tcp: [389, 3268],
  udp: [389],
  tlsPorts: [636, 3269],
  stream: messageStream(recognise, (connection) => new LdapStream(connection)),
  datagrams: messageDatagrams(recogniseDatagram, readDatagram),
};
