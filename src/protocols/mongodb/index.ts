import { Classification, type Protocol } from '../framework/protocol';
import { MALFORMED, type Message, messageStream } from '../messages';
import { MongodbFormat } from './format';
import { Header, lengthOf, OpCode } from './header';

function recognise(message: Message, hinted: boolean): Classification {
  if (lengthOf(message) === MALFORMED) return Classification.No;
  // Many protocols have a 1 in that place.
  if (message.uint32LE(Header.OpCode) === OpCode.Reply)
    return hinted && !message.fromClient ? Classification.FromServer : Classification.No;
  return message.uint32LE(Header.ResponseTo) === 0 ? Classification.FromClient : Classification.FromServer;
}

export const mongodb: Protocol = {
  name: 'mongodb',
  tcp: [27017],
  sharesPortWithTls: true,
  dbSystem: 'mongodb',
  stream: messageStream(recognise, (connection) => new MongodbFormat(connection)),
};
